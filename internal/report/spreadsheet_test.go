//go:build integration

package report

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/result"
)

// A calcCell is what LibreOffice Calc made of a cell.
type calcCell struct {
	Type    string `xml:"urn:oasis:names:tc:opendocument:xmlns:office:1.0 value-type,attr"`
	Value   string `xml:"value,attr"`
	Formula string `xml:"formula,attr"`
	Text    string `xml:"p"`
}

// openInCalc has LibreOffice read files in a locale, CSV by the filter, and returns each one's cells.
func openInCalc(t *testing.T, profile, locale, filter string, paths ...string) [][]calcCell {
	t.Helper()
	must(t, os.MkdirAll(filepath.Join(profile, "user"), 0o777))
	must(t, os.WriteFile(filepath.Join(profile, "user", "registrymodifications.xcu"), fmt.Appendf(nil,
		`<oor:items xmlns:oor="http://openoffice.org/2001/registry"><item oor:path="/org.openoffice.Setup/L10N">`+
			`<prop oor:name="ooSetupSystemLocale" oor:op="fuse"><value>%s</value></prop></item></oor:items>`, locale), 0o666))
	out := t.TempDir()
	args := []string{"-env:UserInstallation=file://" + profile, "--headless", "--convert-to", "fods", "--outdir", out}
	if filter != "" {
		args = append(args, "--infilter=CSV:"+filter)
	}
	if said, err := exec.CommandContext(t.Context(), "soffice", append(args, paths...)...).CombinedOutput(); err != nil {
		t.Fatalf("soffice: %v\n%s", err, said)
	}
	var all [][]calcCell
	for _, path := range paths {
		var document struct {
			Cells []calcCell `xml:"body>spreadsheet>table>table-row>table-cell"`
		}
		name := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) + ".fods"
		must(t, xml.Unmarshal([]byte(readFile(t, filepath.Join(out, name))), &document))
		all = append(all, document.Cells)
	}
	return all
}

func TestFilesInLibreOffice(t *testing.T) {
	dir, r := t.TempDir(), lights()
	rows := r.Agents.Rows()
	rows[0].Name, rows[1].Name, rows[2].Name = "a;=3+3;b", "007", "=1+1"
	rows[0].Contribution, rows[1].Contribution = 1.125, 1234.5
	r.Agents = result.AgentsOf(append(rows, result.Agent{Name: "a\t=3+3\tb =3+3 c\n=3+3;d"})...)
	must(t, prepare(t, dir, "").Write(r, nil, true))
	c, err := StartComparison(economy.Bracket, Destination{Stdout: io.Discard, Dir: dir})
	must(t, err)
	c.Add(r)
	c.Refuse("vote", errors.New("a;=3+3;b"))
	s, err := StartSweep(Destination{Stdout: io.Discard, Dir: dir}, SweepOptions{Scenario: "", Keys: []string{"a;=3+3;b"}})
	must(t, err)
	must(t, s.Add([]string{"=3+3;=3+3;b"}, r))
	must(t, c.Finish(false))
	must(t, s.Finish(1))
	// What the release wrote shows that the test can see both faults.
	must(t, os.WriteFile(filepath.Join(dir, "unguarded.csv"), []byte("\"a;=3+3;b\",1.125,0\n"), 0o666))
	var tables []string
	for _, name := range []string{"unguarded.csv", "agents.csv", "bills.csv", "compare.csv", "sweep.csv"} {
		tables = append(tables, filepath.Join(dir, name))
	}
	isFormula := func(c calcCell) bool { return c.Formula != "" }
	isMisread := func(c calcCell) bool { return c.Value == "1125" }

	for locale, shown := range map[string]string{"en-US": "1,234.50 EUR", "de-DE": "1.234,50 EUR"} {
		// The locales take turns, because LibreOffice can crash if two copies of it start at the same moment.
		t.Run(locale, func(t *testing.T) {
			profile := t.TempDir()
			cells := openInCalc(t, profile, locale, "", filepath.Join(dir, "agents.xlsx"))[0]
			for _, want := range []calcCell{
				{Type: "string", Text: "a;=3+3;b"}, {Type: "string", Text: "007"}, {Type: "string", Text: "=1+1"},
				{Type: "float", Value: "1234.5", Text: shown}, {Type: "string", Text: "converged"},
			} {
				if !slices.Contains(cells, want) {
					t.Errorf("the workbook lacks %+v:\n%+v", want, cells)
				}
			}
			if !slices.ContainsFunc(cells, func(c calcCell) bool { return c.Value == "1.125" }) || slices.ContainsFunc(cells, isFormula) {
				t.Errorf("want 1.125 and no formula in the workbook:\n%+v", cells)
			}

			// A filter has the separators' codes, the quote's, and 76 for UTF-8.
			for filter, fault := range map[string]func(calcCell) bool{"59/9/32,34,76": isFormula, "44,34,76": isMisread} {
				read := openInCalc(t, profile, locale, filter, tables...)
				if want := filter != "44,34,76" || locale == "de-DE"; slices.ContainsFunc(read[0], fault) != want {
					t.Errorf("filter %s: the unguarded file shows its fault: %t, want %t", filter, !want, want)
				}
				for i, cells := range read[1:] {
					if len(cells) < 3 || slices.ContainsFunc(cells, isFormula) || slices.ContainsFunc(cells, isMisread) {
						t.Errorf("filter %s: %s was read as %+v", filter, tables[i+1], cells)
					}
				}
			}
		})
	}
}
