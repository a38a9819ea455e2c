package scenario

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"publicgood/internal/table/tabletest"
)

// The files in testdata/exports are model-written in the layouts of the programs that they are named after.
// Each holds these answers.
var exportedAnswers = []string{
	"Ada: benefit {patch: 210, slate: 700}", "Bo: benefit {patch: 130, slate: 450}", "Cy: benefit {patch: 60, slate: 350}",
}

// readExport returns a file of testdata/exports as it stands, and as the workbook that the same program would save.
func readExport(t *testing.T, name string) map[string]string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", "exports", name+".csv"))
	tabletest.Must(t, err)
	reader := csv.NewReader(strings.NewReader(strings.TrimPrefix(string(data), "\ufeff")))
	if name == "schedule" {
		reader.Comma = ';'
	}
	rows, err := reader.ReadAll()
	tabletest.Must(t, err)
	rows = slices.DeleteFunc(rows, func(row []string) bool { return strings.Contains(row[0], "ImportId") })

	book := excelize.NewFile()
	defer book.Close()
	for i, row := range rows {
		cells := make([]any, len(row))
		for column, cell := range row {
			cells[column] = cell
			if number, err := strconv.ParseFloat(cell, 64); err == nil {
				cells[column] = number
			}
		}
		tabletest.Must(t, book.SetSheetRow(tabletest.FirstSheet, fmt.Sprint("A", i+1), &cells))
	}
	saved, err := book.WriteToBuffer()
	tabletest.Must(t, err)
	return map[string]string{"CSV": string(data), "workbook": saved.String()}
}

// A user who starts with no keys and copies what each error suggests gets the right answers after two errors at most:
// one for the names and one for the options.
func TestExportsAreReadByFollowingTheMessages(t *testing.T) {
	const mostErrors = 2
	for _, name := range []string{"google-forms", "microsoft-forms", "qualtrics", "surveymonkey", "limesurvey", "schedule"} {
		for format, data := range readExport(t, name) {
			t.Run(name+" as "+format, func(t *testing.T) {
				keys := ""
				for range mostErrors {
					if _, err := loadText(t, roofTable+keys, data, whole); err != nil {
						keys = suggestedKeys(t, err)
					}
				}
				s := mustLoad(t, roofTable+keys, data, whole)
				wantEqual(t, described(s), exportedAnswers)
				wantEqual(t, s.Warnings, nil)

				planners := mustLoad(t, roofTable+keys, data, Options{View: Public})
				wantEqual(t, planners.Roster.Names.Strings(), []string{"Ada", "Bo", "Cy"})
				wantEqual(t, planners.PrivateFields, []string{"benefit"})
			})
		}
	}
}

func TestASurveysColumnsGoByAnyRowOfItsHeader(t *testing.T) {
	for name, choices := range map[string][]string{
		"qualtrics": {
			"columns: {name: Q1, patch: Q2_1, slate: Q2_2}",
			"columns: {name: N, patch: O, slate: P}",
			"columns: {name: 'What is your name?', patch: Q2_1, slate: P}",
			"columns: {name: Q1, patch: Q2_1, slate: Q2_2}\n  header_row: 1",
			"columns: {name: Q1, patch: Q2_1, slate: Q2_2}\n  header_row: 2",
		},
		"surveymonkey": {
			"columns: {name: J}",
			"columns: {name: Your name}\n  header_row: 2",
			"columns: {name: J, patch: K, slate: L}\n  header_row: 2",
		},
	} {
		for format, data := range readExport(t, name) {
			for _, keys := range choices {
				t.Run(name+" as "+format+" with "+keys, func(t *testing.T) {
					wantEqual(t, described(mustLoad(t, roofTable+"  "+keys+"\n", data, whole)), exportedAnswers)
				})
			}
		}
	}
}

func TestASurveyMayEndEachRowInADelimiter(t *testing.T) {
	const data = "ResponseId,Q1,Q2_1,Q2_2,\nResponse ID,Your name,Worth - patch,Worth - slate,\nR_1,Ada,210,700,\n"
	s := mustLoad(t, roofTable+"  columns: {name: Q1, patch: Q2_1, slate: Q2_2}\n", data, whole)
	wantEqual(t, described(s), exportedAnswers[:1])
}

func TestAnUnknownKindOfHeaderIsSettledByItsRowAndLetters(t *testing.T) {
	const data = "Nr,F1,F2,F3\nKennung,Ihr Name,Wert A,Wert B\nText,Text,Zahl,Zahl\n1,Ada,210,700\n2,Bo,130,450\n3,Cy,60,350\n"
	_, err := loadText(t, roofTable+"  columns: {name: F1, patch: F2, slate: F3}\n", data, whole)
	wantError(t, err, "set `header_row: 3` and `columns: {name: B, patch: C, slate: D}`")
	wantEqual(t, described(mustLoad(t, roofTable+suggestedKeys(t, err), data, whole)), exportedAnswers)
}

func TestAMemberWhoTypedWordsIsNotTakenForAHeader(t *testing.T) {
	s := mustLoad(t, unitsTable, "flat,name,marginal_benefit\n,Ada,90 - x\n2,Bo,50\n", whole)
	wantEqual(t, s.Roster.Names.Strings(), []string{"Ada", "Bo"})

	_, err := loadText(t, roofTable, "name,patch,slate\nAda,n/a,n/a\nBo,1,2\n", whole)
	if wantError(t, err, `agent "Ada"`); strings.Contains(fmt.Sprint(err), "header_row") {
		t.Errorf("the error blames the header: %v", err)
	}
}

func TestSharesAsSchedulesStateThem(t *testing.T) {
	for _, c := range []struct {
		cells   string
		want    []float64
		warning string
	}{
		{"72,5 m²|48 m2|1.200 qm", []float64{72.5, 48, 1200}, ""},
		{"1,200 sq ft|780.5 sq. ft.|640", []float64{1200, 780.5, 640}, ""},
		{"12 1/2%|37½ %|50%", []float64{0.125, 0.375, 0.5}, ""},
		{"125/1.000|375/1.000|1/2", []float64{0.125, 0.375, 0.5}, ""},
		{"1/2|1 1/2|2", []float64{0.5, 1.5, 2}, ""},
		{"350|250/1000|400", []float64{350, 0.25, 400}, `"250/1000" counts for far less than 350`},
		{"12 1/2%|37|50", []float64{0.125, 37, 50}, "both percentages and plain numbers"},
		{"72 m²|780 sq ft|48 m²", nil, `is in ft² (got "780 sq ft"), but rows above it are in m²`},
		{"1/2|24/12|01/03", nil, `must be a finite number (got "24/12")`},
	} {
		data := "name;cost_share\n"
		for i, cell := range strings.Split(c.cells, "|") {
			data += fmt.Sprintf("m%d;%s\n", i, cell)
		}
		s := mustLoad(t, unitsTable+"  demand: 9 - p\n", data, whole)
		wantEqual(t, s.Roster.CostShares, c.want)
		wantOneWarning(t, s, c.warning)
	}
	_, err := loadText(t, unitsTable+"  demand: 9 - p\n", "name;endowment\nm;72 m²\n", whole)
	wantError(t, err, `endowment must be a finite number (got "72 m²")`)
}

func TestListsAndMarksThatWouldBeMisreadGetAWarning(t *testing.T) {
	const list, mark = "is one number and not a list", "if it is a cross or a tick"
	for cell, want := range map[string]string{
		"300,200,100": "for a list, write 300; 200; 100",
		"300 200 100": list, "90,80": list, "x": mark, "X": mark, "Y": mark,
		"300, 200, 100": "", "12,500,000": "", "100,000,000": "", "$300,200,100": "", "2*x": "", "9 - x": "",
	} {
		t.Run(cell, func(t *testing.T) {
			wantOneWarning(t, mustLoad(t, unitsTable, "name,marginal_benefit\nm,\""+cell+"\"\n", whole), want)
		})
	}
	wantOneWarning(t, mustLoad(t, unitsTable, "name;marginal_benefit\nm;7,5\n", whole), "")
	wantOneWarning(t, mustLoad(t, head+"- name: m\n  marginal_benefit: 300,200,100\n", "", whole), list)

	_, err := loadText(t, unitsTable, "name,marginal_benefit\nm,\"300,200\"\n", whole)
	wantError(t, err, "if it is a list, put a semicolon between its numbers")
}

func TestCommentsMayPrecedeTheYAMLVersion(t *testing.T) {
	for _, top := range []string{"%YAML 1.2\n", "# The roof\n\n  # of 2025\n%YAML  1.2 # version\n", "\ufeff# a\r\n%YAML 1.2\r\n"} {
		s := mustLoad(t, top+"---\n"+head+"- {name: m, demand: 9 - p}\n", "", whole)
		wantEqual(t, described(s), []string{"m: demand 9 - p"})
	}
}
