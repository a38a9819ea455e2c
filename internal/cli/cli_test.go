package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"regexp"
	"strings"
	"testing"
)

type grammar struct {
	File string `arg:""`
	err  error
}

func (g *grammar) Run(_ context.Context, env *Env) error {
	env.Log.Info("working", "file", g.File)
	return g.err
}

type doubtfulGrammar struct{}

func (doubtfulGrammar) Run(env *Env) error {
	env.Warn(`column "Share" is ignored`+"\x1b", slog.String("row", "2"))
	return nil
}

func TestAWarningAboutTheInputIsAPlainSentence(t *testing.T) {
	for args, want := range map[string]string{
		"":                  `^tool: warning: column "Share" is ignored\\x1b \(row: 2\)\n$`,
		"--log-level error": `^$`,
		"--log-format json": `^\{"time":.*"level":"WARN","msg":"column \\"Share\\" is ignored\\u001b","row":"2"\}\n$`,
	} {
		var stderr strings.Builder
		Run(t.Context(), "tool", "", &doubtfulGrammar{}, strings.Fields(args), io.Discard, &stderr)
		if !regexp.MustCompile(want).MatchString(stderr.String()) {
			t.Errorf("with %q: got %q, want %s", args, stderr.String(), want)
		}
	}
}

func TestRun(t *testing.T) {
	for _, c := range []struct {
		name, args     string
		err            error
		code           int
		stdout, stderr string
	}{
		{"success", "f", nil, 0, "", "msg=working"},
		{"JSON log", "f --log-format json", nil, 0, "", `"msg":"working"`},
		{"JSON log of a name that turns the text", "a\u202Eb --log-format json", nil, 0, "", `"file":"a\u202eb"`},
		{"help", "--help", nil, 0, "Usage: tool", ""},
		{"version", "--version", nil, 0, "tool ", ""},
		{"unknown flag", "f --nope", nil, 2, "", "tool --help"},
		{"bad input", "f", fmt.Errorf("reading: %w", BadInput(errors.New("bad"))), 2, "", "tool: reading: bad\n"},
		{"failure", "f", errors.New("a\x1b[2Jb"), 1, "", `tool: a\x1b[2Jb`},
		{"interrupted", "f", context.Canceled, 130, "", "tool: interrupted"},
		{"own code", "f --log-level error", Exit(4), 4, "", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			var stdout, stderr strings.Builder
			code := Run(t.Context(), "tool", "", &grammar{err: c.err}, strings.Fields(c.args), &stdout, &stderr)
			if code != c.code {
				t.Errorf("exit code %d, want %d", code, c.code)
			}
			for got, want := range map[*strings.Builder]string{&stdout: c.stdout, &stderr: c.stderr} {
				if !strings.Contains(got.String(), want) || want == "" && got.Len() > 0 {
					t.Errorf("output %q, want %q", got, want)
				}
			}
		})
	}
}
