package account

import (
	"regexp"
	"strings"
	"sync"
)

// flagged matches a bracket, or else a clause with the mark before it, that names a command-line flag.
var flagged = sync.OnceValue(func() *regexp.Regexp {
	const clause = `(?:[^.;:]|[.;:]\S)*?`
	return regexp.MustCompile(` \((?:[^()]* )?--[a-z][^()]*\)|(?:^|[.;:] )(?:` + clause + "[ `])?--[a-z](?:[^.;:]|[.;:]\\S)*")
})

// WithoutFlags leaves out advice on command-line flags, for readers who never saw the command.
func WithoutFlags(s string) string {
	if !strings.Contains(s, "--") {
		return s
	}
	return strings.TrimLeft(flagged().ReplaceAllString(s, ""), ".;: ")
}

// ForOthers returns the remarks WithoutFlags.
func ForOthers(remarks []Remark) []Remark {
	var all []Remark
	for _, r := range remarks {
		kept := Remark{Label: r.Label}
		for _, sentence := range r.Sentences {
			if sentence := WithoutFlags(sentence); sentence != "" {
				kept.Sentences = append(kept.Sentences, sentence)
			}
		}
		if len(kept.Sentences) > 0 {
			all = append(all, kept)
		}
	}
	return all
}
