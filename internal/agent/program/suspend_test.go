//go:build unix

package program_test

import (
	"fmt"
	"os"
	"os/exec"
	"testing"
	"time"

	"publicgood/internal/agent/program"
)

// The program suspends the process that asks it, which is a second copy of this test, for longer than the timeout.
func TestASuspensionDoesNotCountAgainstTheProgram(t *testing.T) {
	const variable = "PROGRAM_TEST_SUSPENDED"
	if os.Getenv(variable) == "" {
		t.Parallel()
		child := exec.Command(os.Args[0], "-test.run", "^"+t.Name()+"$")
		child.Env = append(os.Environ(), variable+"=1")
		if out, err := child.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		return
	}
	script := fmt.Sprintf(`read line; kill -STOP %[1]d; sleep 4; kill -CONT %[1]d; sleep 0.1; echo '{"u":1,"dx":2,"dt":-3}'`, os.Getpid())
	p, err := program.Start(t.Context(), script, program.Options{Timeout: 3 * time.Second})
	if err != nil {
		t.Fatal(err)
	}
	defer p.Close()
	if u, _, _, err := p.At(1, 1, 1); u != 1 || err != nil {
		t.Errorf("got %v, %v", u, err)
	}
}
