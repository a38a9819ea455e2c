// Package cli is what the three commands have in common: parsing flags,
// logging, stopping on a signal, and turning an error into an exit code.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"reflect"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/alecthomas/kong"

	"publicgood/internal/metrics"
	"publicgood/internal/numeral"
	"publicgood/internal/text"
)

// Env is a command's surroundings. A grammar's Run methods may take it, and a
// context.Context that ends at the first signal.
type Env struct {
	Stdout, Stderr io.Writer
	Log            *slog.Logger // writes to Stderr

	name       string // of the command
	flags      commonFlags
	resultSize atomic.Int64
	exiting    sync.Mutex // held by whichever goroutine ends the process, so that drafts are not left half removed
}

// ExpectResult tells Main of a result with this many agents, which takes time to write after a signal.
func (e *Env) ExpectResult(agents int) { e.resultSize.Store(int64(agents)) }

type commonFlags struct {
	LogLevel  slog.Level       `default:"info" placeholder:"LEVEL" help:"Least level to log: debug, info, warn or error."`
	LogFormat string           `default:"text" enum:"text,json" help:"Form of the log: text or json."`
	Version   kong.VersionFlag `env:"-" help:"Print the version and exit."`
}

// Logger returns a logger like Log that writes to w and leaves out what is below floor.
func (e *Env) Logger(w io.Writer, floor slog.Level) *slog.Logger {
	options := &slog.HandlerOptions{Level: e.flags.LogLevel}
	if e.flags.LogLevel > slog.LevelDebug {
		options.Level = max(e.flags.LogLevel, floor)
	}
	if e.flags.LogFormat == "json" {
		return slog.New(slog.NewJSONHandler(escapedJSON{w}, options))
	}
	return slog.New(slog.NewTextHandler(w, options))
}

// Warn tells the user of a doubt about their input. A person has to read it and edit a file, so it is a plain sentence
// like an error, on a terminal and in a pipe alike. Only --log-format json makes it a record of the log.
func (e *Env) Warn(message string, details ...slog.Attr) {
	if e.flags.LogFormat == "json" {
		e.Log.LogAttrs(context.Background(), slog.LevelWarn, message, details...)
		return
	}
	if e.flags.LogLevel > slog.LevelWarn {
		return
	}
	for _, detail := range details {
		message += fmt.Sprintf(" (%s: %s)", detail.Key, detail.Value)
	}
	_, _ = fmt.Fprintf(e.Stderr, "%s: warning: %s\n", e.name, text.Printable(message))
}

// escapedJSON takes whole lines of JSON, and escapes the characters that would steer a terminal.
type escapedJSON struct{ io.Writer }

func (e escapedJSON) Write(line []byte) (int, error) {
	_, err := e.Writer.Write(text.AppendJSON(nil, line))
	return len(line), err
}

// envPrefix starts the environment variable of a flag: PUBLICGOOD_LOG_LEVEL sets --log-level.
const envPrefix = "PUBLICGOOD"

// briefHelp names a flag's environment variable only where it is named otherwise.
func briefHelp(value *kong.Value) string {
	if envs := value.Tag.Envs; len(envs) > 0 && envs[0] != "-" && !strings.HasPrefix(envs[0], envPrefix) {
		return kong.DefaultHelpValueFormatter(value)
	}
	return value.Help
}

// readDuration reads a flag's duration as a scenario's is read, so that a flag takes 7d too.
func readDuration(ctx *kong.DecodeContext, target reflect.Value) error {
	var typed string
	if err := ctx.Scan.PopValueInto("duration", &typed); err != nil {
		return err
	}
	d, err := numeral.Duration(typed)
	if err != nil {
		return fmt.Errorf("%w (got %s)", err, text.Quote(typed))
	}
	target.SetInt(int64(d))
	return nil
}

// Main runs the command that the kong grammar describes, and exits. The first
// signal asks it to stop. A second one, or the end of timeToStop, stops it at once.
func Main(name, description string, grammar any) {
	paceCollector()
	env := &Env{Stdout: os.Stdout, Stderr: os.Stderr}
	code := env.run(env.stopOnSignal(name), name, description, grammar, os.Args[1:])
	env.exiting.Lock()
	os.Exit(code)
}

// Run is Main for tests: it takes the arguments and streams, and returns the exit code.
func Run(ctx context.Context, name, description string, grammar any, args []string, stdout, stderr io.Writer) int {
	return (&Env{Stdout: stdout, Stderr: stderr}).run(ctx, name, description, grammar, args)
}

func (e *Env) run(ctx context.Context, name, description string, grammar any, args []string) int {
	e.name = name
	answered := false // by --help or --version
	vars := kong.Vars{"version": name + " " + metrics.Version()}
	if g, ok := grammar.(interface{ HelpVars() map[string]string }); ok {
		vars = vars.CloneWith(g.HelpVars())
	}
	parser := kong.Must(grammar,
		kong.Name(name),
		kong.Description(description),
		kong.Embed(&e.flags),
		vars,
		kong.DefaultEnvars(envPrefix),
		kong.ValueFormatter(briefHelp),
		kong.TypeMapper(reflect.TypeFor[time.Duration](), kong.MapperFunc(readDuration)),
		kong.Writers(e.Stdout, e.Stderr),
		kong.Exit(func(int) { answered = true }),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 100}),
		kong.BindTo(ctx, (*context.Context)(nil)),
		kong.Bind(e),
	)
	command, err := parser.Parse(args)
	if answered {
		return 0
	}
	if err != nil {
		meant := name
		if parsing, ok := errors.AsType[*kong.ParseError](err); ok && parsing.Context != nil && parsing.Context.Selected() != nil {
			meant = parsing.Context.Selected().FullPath()
		}
		err = BadInput(fmt.Errorf("%w\nTry \"%s --help\"", err, meant))
	} else {
		e.Log = e.Logger(e.Stderr, slog.LevelDebug)
		err = command.Run()
	}

	var quiet Exit
	if err != nil && !errors.As(err, &quiet) {
		message := err.Error()
		if errors.Is(err, context.Canceled) { // only a signal cancels a command
			message = strings.ReplaceAll(message, context.Canceled.Error(), "interrupted")
		}
		_, _ = fmt.Fprintf(e.Stderr, "%s: %s\n", name, printable(message))
	}
	return exitCode(err)
}
