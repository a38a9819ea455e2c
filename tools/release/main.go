// Command release builds an archive of the three commands for each platform, and a file of their checksums.
// Run it from the root of the repository:
//
//	go run ./tools/release --version 1.2.0
package main

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/alecthomas/kong"

	"publicgood/internal/starter"
)

type command struct {
	Version   string   `default:"dev" help:"The version, for the archives' names and for --version."`
	Out       string   `default:"dist" placeholder:"DIR" help:"The folder for the archives (${default})."`
	Platforms []string `default:"linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64" help:"What to build for."`
}

// shippedFolders go into every archive, beside the commands, the README and the schema.
var shippedFolders = []string{"configs", "docs", "examples"}

func main() {
	var c command
	parsed := kong.Parse(&c, kong.Name("release"), kong.Description("Builds the release archives and their checksums."))
	parsed.FatalIfErrorf(c.run(context.Background()))
}

func (c *command) run(ctx context.Context) error {
	if !regexp.MustCompile(`^[\w.+-]+$`).MatchString(c.Version) {
		return fmt.Errorf("--version may have only letters, digits and . _ + - (got %q)", c.Version)
	}
	if err := os.MkdirAll(c.Out, 0o777); err != nil {
		return err
	}
	var checksums strings.Builder
	for _, platform := range c.Platforms {
		name, archive, err := c.build(ctx, platform)
		if err == nil {
			err = os.WriteFile(filepath.Join(c.Out, name), archive, 0o666)
		}
		if err != nil {
			return fmt.Errorf("building for %s: %w", platform, err)
		}
		fmt.Println(filepath.Join(c.Out, name))
		_, _ = fmt.Fprintf(&checksums, "%x  %s\n", sha256.Sum256(archive), name)
	}
	return os.WriteFile(filepath.Join(c.Out, "SHA256SUMS"), []byte(checksums.String()), 0o666)
}

// build returns the name and the contents of the archive for a platform such as linux/amd64.
func (c *command) build(ctx context.Context, platform string) (name string, archive []byte, err error) {
	binaries, err := os.MkdirTemp("", "release")
	if err != nil {
		return "", nil, err
	}
	defer func() { _ = os.RemoveAll(binaries) }()

	system, processor, _ := strings.Cut(platform, "/")
	compile := exec.CommandContext(ctx, "go", "build", "-trimpath", "-o", binaries+string(filepath.Separator),
		"-ldflags", "-s -w -X publicgood/internal/metrics.version="+c.Version, "./cmd/...")
	compile.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+processor)
	compile.Stderr = os.Stderr
	if err := compile.Run(); err != nil {
		return "", nil, err
	}
	files, err := gatherFiles(binaries)
	if err != nil {
		return "", nil, err
	}
	root := fmt.Sprintf("publicgood_%s_%s_%s", c.Version, system, processor)
	if system == "windows" {
		archive, err = zipOf(root, files)
		return root + ".zip", archive, err
	}
	archive, err = tarballOf(root, files)
	return root + ".tar.gz", archive, err
}

// gatherFiles reads all that an archive holds.
func gatherFiles(binaries string) ([]file, error) {
	readme, err := os.ReadFile("README.md")
	if err != nil {
		return nil, err
	}
	files, err := filesIn(binaries, ".", executable)
	files = append(files, file{"README.md", readable, readme}, file{starter.SchemaFile, readable, starter.Schema})
	for _, folder := range shippedFolders {
		if err != nil {
			break
		}
		var more []file
		more, err = filesIn(".", folder, readable)
		files = append(files, more...)
	}
	return files, err
}
