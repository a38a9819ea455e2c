//go:build !(linux || darwin || freebsd || netbsd || openbsd)

package disk

import "os"

func taken(*os.File) bool { return false }
