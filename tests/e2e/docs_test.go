//go:build unix

package e2e_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"publicgood/internal/bus/bustest"
)

func blocks(page, language string) (bodies []string) {
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(page, -1) {
		bodies = append(bodies, match[1])
	}
	return bodies
}

// follow runs the commands of a page's console blocks in dir. Each must succeed,
// and its output must start as the page shows, where … stands for anything.
func follow(t *testing.T, page, dir string) {
	address := bustest.FreeAddresses(t, 1)[0]
	steps := strings.Split("\n"+strings.Join(blocks(readFile(t, root, page), "console"), ""), "\n$ ")[1:]
	if len(steps) == 0 {
		t.Fatalf("%s shows no command", page)
	}
	for _, step := range steps {
		line, shown, _ := strings.Cut(step, "\n")
		line, background := strings.CutSuffix(strings.TrimPrefix(line, "go run ./cmd/"), " &")
		cmd := exec.Command("sh", "-c", "exec "+line)
		cmd.Dir, cmd.Env = dir, []string{"PUBLICGOOD_LISTEN=" + address, "NATS_URL=nats://" + address, "PUBLICGOOD_TIMEOUT=1m"}
		p := launch(t, cmd)
		if background {
			continue
		}
		pattern := `^\s*` + strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSpace(shown)), "…", "(?s:.*)")
		if got := p.exit(0).stdout.String(); !regexp.MustCompile(pattern).MatchString(got) {
			t.Errorf("%s: %s prints\n%s\nbut the page shows\n%s", page, line, got, shown)
		}
	}
}

func copyOf(t *testing.T, folder, as string) string {
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, as), os.DirFS(filepath.Join(root, folder))); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestTheReadme(t *testing.T) {
	t.Parallel()
	follow(t, "README.md", copyOf(t, "configs", "configs"))
	wantEqual(t, "the scenario shown", blocks(readFile(t, root, "README.md"), "yaml"), []string{readFile(t, root, "configs/street-lights.yaml")})
}

func TestTheTutorial(t *testing.T) {
	t.Parallel()
	follow(t, "docs/tutorial.md", copyOf(t, "configs", "configs"))
}

func TestTheGuideToPlay(t *testing.T) {
	t.Parallel()
	const page = "docs/play.md"
	scenario := bustest.WriteFile(t, "giving.yaml", blocks(readFile(t, root, page), "yaml")[0])
	follow(t, page, filepath.Dir(scenario))
}

func TestLinksLeadSomewhere(t *testing.T) {
	t.Parallel()
	for _, page := range append(glob(t, "docs/*.md"), root+"/README.md", root+"/CONTRIBUTING.md") {
		for _, link := range regexp.MustCompile(`\]\(([^):#]+)[#)]`).FindAllStringSubmatch(readFile(t, page), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
				t.Errorf("%s: %v", page, err)
			}
		}
	}
}
