package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"publicgood/internal/cli"
	"publicgood/internal/disk"
	"publicgood/internal/starter"
	"publicgood/internal/text"
)

type initCommand struct {
	Kind string `arg:"" optional:"" default:"quantity" enum:"${starters}" help:"The kind of scenario: ${starters}."`
	Out  string `default:"scenario.yaml" env:"-" placeholder:"FILE" help:"The file to write, which must not exist yet (${default})."`
}

func (*initCommand) Help() string {
	var help strings.Builder
	for _, s := range starter.All {
		_, _ = fmt.Fprintf(&help, "  %-10s%s\n", s.Name, s.About)
	}
	return "The kinds are:\n\n" + help.String() + "\nExample: planner init game --out giving.yaml"
}

// Run writes a starter scenario, and beside it the schema that the scenario names for editors.
func (c *initCommand) Run(env *cli.Env) error {
	chosen, err := starter.Find(c.Kind)
	if err != nil {
		return cli.BadInput(err)
	}
	folder := filepath.Dir(c.Out)
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return cli.BadInput(err)
	}
	if _, err := os.Lstat(c.Out); !errors.Is(err, fs.ErrNotExist) {
		return cli.BadInput(fmt.Errorf("%s already exists, and is left as it is; choose another file with --out", text.Quote(c.Out)))
	}
	if err := disk.Replace(filepath.Join(folder, starter.SchemaFile), disk.AsBefore, starter.Schema); err != nil {
		return err
	}
	if err := disk.Replace(c.Out, disk.AsBefore, chosen.Text()); err != nil {
		return err
	}
	file := text.Printable(c.Out)
	_, err = fmt.Fprintf(env.Stdout, "Wrote %s, and %s for your editor. Run it with:\n\n  planner %s\n",
		file, starter.SchemaFile, fmt.Sprintf(chosen.Command, file))
	return err
}
