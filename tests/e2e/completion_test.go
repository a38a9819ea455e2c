//go:build integration && unix

package e2e_test

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

func TestRealShellsCompleteThePlanner(t *testing.T) {
	t.Parallel()
	const asBash = `COMP_WORDS=(%s); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _planner_complete; printf '%%s\n' "${COMPREPLY[@]}"`
	scripts := map[string]string{
		"bash": "source <(planner completion bash); " + asBash,
		// Zsh's bashcompinit calls a completion function with the arrays of ksh, as this does.
		"zsh":  "source <(planner completion zsh); setopt ksh_arrays; " + asBash,
		"fish": "planner completion fish | source; complete -C '%s' | cut -f 1",
	}
	for shell, script := range scripts {
		for typed, want := range map[string]string{
			"planner sim":                           "simulate",
			"planner simulate s.yaml --tol":         "--tolerance",
			"planner simulate s.yaml --outcome lin": "lindahl",
			"planner run s.yaml --on-timeout dr":    "drop",
			"planner init proj":                     "projects",
		} {
			cmd := exec.Command(shell, "-c", fmt.Sprintf(script, typed))
			cmd.Dir, cmd.Env = t.TempDir(), []string{"HOME=" + t.TempDir()}
			if got := strings.Fields(launch(t, cmd).exit(0).stdout.String()); !slices.Contains(got, want) {
				t.Errorf("%s completes %q with %q, want %s", shell, typed, got, want)
			}
		}
	}
}
