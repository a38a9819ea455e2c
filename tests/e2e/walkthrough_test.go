//go:build unix

package e2e_test

import (
	"strings"
	"testing"
)

func TestTheWalkThrough(t *testing.T) {
	t.Parallel()
	const page = "docs/operations.md"
	for _, shown := range blocks(readFile(t, root, page), "yaml") {
		path, contents, _ := strings.Cut(strings.TrimPrefix(shown, "# "), "\n")
		wantEqual(t, path, contents, readFile(t, root, path))
	}
	follow(t, page, copyOf(t, "examples/shuttle", "."))
}
