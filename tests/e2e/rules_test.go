//go:build unix

package e2e_test

import (
	"os"
	"path/filepath"
	"testing"
)

func TestTheGuideToTheRules(t *testing.T) {
	t.Parallel()
	const page = "docs/rules.md"
	dir := copyOf(t, "configs", "configs")
	pool := blocks(readFile(t, root, page), "yaml")[0]
	if err := os.WriteFile(filepath.Join(dir, "pool.yaml"), []byte(pool), 0o600); err != nil {
		t.Fatal(err)
	}
	follow(t, page, dir)
}
