//go:build linux || darwin || freebsd || netbsd || openbsd

package disk

import (
	"errors"
	"os"
	"syscall"
)

func taken(folder *os.File) bool {
	return errors.Is(syscall.Flock(int(folder.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK)
}
