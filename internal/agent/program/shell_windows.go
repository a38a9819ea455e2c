package program

import (
	"context"
	"os/exec"
	"syscall"
)

// shell prepares a command line for cmd.exe, which quotes in its own way.
// Cancelling it ends the shell only; its children see the end of their input.
func shell(ctx context.Context, command string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, "cmd.exe")
	cmd.SysProcAttr = &syscall.SysProcAttr{CmdLine: `cmd.exe /s /c "` + command + `"`}
	return cmd
}
