package enroll

import (
	"path"
	"regexp"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"publicgood/internal/messages"
)

const (
	extension   = ".creds"
	longestStem = 100 // bytes
	slugLength  = 40
)

var (
	plainName = regexp.MustCompile(`^[\pL\pN_]([\pL\pN_. -]*[\pL\pN_-])?$`)
	// Windows takes these for devices, whatever follows the dot.
	deviceName = regexp.MustCompile(`(?i)^(con|prn|aux|nul|(com|lpt)\pN) *(\.|$)`)
	notInSlug  = regexp.MustCompile(`[^A-Za-z0-9]+`)
)

// fileNames are the paths in use, as a disk that ignores case and Unicode form sees them.
type fileNames map[string]bool

// take reserves a path, and reports whether it was free.
func (f fileNames) take(file string) bool {
	key := norm.NFKD.String(cases.Fold().String(strings.ToUpper(norm.NFKD.String(file))))
	free := !f[key]
	f[key] = true
	return free
}

// choose returns DIR/NAME.creds if that is safe on every disk. Otherwise it uses
// what is legible of the name and, after a ~ that no plain name has, its digest.
func (f fileNames) choose(dir, name string) string {
	if len(name) <= longestStem && plainName.MatchString(name) && !deviceName.MatchString(name) {
		if file := path.Join(dir, name+extension); f.take(file) {
			return file
		}
	}
	slug := strings.Trim(notInSlug.ReplaceAllString(name, "-"), "-")
	return path.Join(dir, slug[:min(len(slug), slugLength)]+"~"+string(messages.IdentityOf(name))+extension)
}
