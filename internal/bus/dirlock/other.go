//go:build !(linux || darwin || freebsd || netbsd || openbsd)

package dirlock

import "os"

func taken(*os.File) bool { return false }
