package scenario

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

const (
	roofTable  = roof + "- file: t.csv\n"
	unitsTable = "levels: whole\nmax_level: 3\nagents:\n- file: t.csv\n"
)

// wantOneWarning fails the test unless a scenario has exactly one warning, which contains want, or none for "".
func wantOneWarning(t *testing.T, s *Scenario, want string) {
	t.Helper()
	if len(s.Warnings) != min(1, len(want)) || !strings.Contains(strings.Join(s.Warnings, ""), want) {
		t.Errorf("got warnings %q\nwant %s", s.Warnings, want)
	}
}

func TestAnUnusedColumnThatLooksMeantForUsGetsAWarning(t *testing.T) {
	for header, want := range map[string]string{
		"Cost share (%)":    "`columns: {cost_share: \"Cost share (%)\"}`",
		"2025 cost share":   "{cost_share: ",
		"CostShare2025":     "{cost_share: ",
		"Cost shares":       "{cost_share: ",
		"Share [‰]":         "{cost_share: ",
		"Ownership share %": "{cost_share: ",
		"Wieght":            "{weight: ",
		"Endowment in EUR":  "{endowment: ",
		"endow":             "{endowment: ",
		"Count":             "each row is one member",
		"count (flats)":     "each row is one member",
		"Delay (ms)":        "`columns: {delay: …}`",
		"Number of flats":   "each row is one member",
		"Expected loss":     "",
		"Number":            "",
		"Costs":             "",
		"Court":             "",
		"Height":            "",
		"Account":           "",
		"Amount":            "",
		"Room count":        "",
		"Shareholder no.":   "",
		"patch 2019":        "", // The option has its column.
	} {
		t.Run(header, func(t *testing.T) {
			wantOneWarning(t, mustLoad(t, roofTable, "name,patch,slate,"+header+"\nAda,3,8,4\nBo,2,5,1\n", whole), want)
		})
	}
}

func TestUnusedColumnsOfAPreferenceGetAWarning(t *testing.T) {
	for _, c := range []struct{ yaml, csv, want string }{
		{unitsTable, "name,benefit 1,benefit 2,benefit 3 (EUR)\nm,5,8,9\n", `{benefit_3: "benefit 3 (EUR)"}`},
		{unitsTable, "name,marginal_benefit 1,marginal_benefit 3\nm,5,2\n", `{marginal_benefit_2: "marginal_benefit 3"}`},
		{unitsTable + "  demand: 9 - p\n", "name,Demand (2025)\nm,8 - p\n", `{demand: "Demand (2025)"}`},
		{unitsTable + "  demand: a - p\n  params: {a: 1}\n", "name,a (€),A note\nm,8,1\n", `{a: "a (€)"}`},
		{roofTable + "  benefit: {patch: 1, slate: 2}\n", "name,patch,slate (€)\nm,5,8\n", `{slate: "slate (€)"}`},
		{roofTable + "  benefit: {patch: 1, slate: 2}\n", "name,patch,Why slate?\nm,5,It lasts\n", ""},
	} {
		wantOneWarning(t, mustLoad(t, c.yaml, c.csv, whole), c.want)
	}
}

func TestThePlannerIsWarnedOnlyOfPublicColumns(t *testing.T) {
	s := mustLoad(t, roofTable, "name,Endowment (€),Cost share (%)\nm,5,100\n", Options{View: Public})
	wantOneWarning(t, s, "{cost_share: ")
}

// The error about a missing column spells out a value of `columns`, and that value must make the table load.
func TestTheSuggestedColumnsSettleTheMatter(t *testing.T) {
	const felts = "options: [{name: felt, cost: 4}, {name: 'felt, new', cost: 9}]\nagents:\n- file: t.csv\n"
	longQuestion := strings.Repeat("How much? ", 9)
	for _, c := range []struct{ yaml, chosen, csv, want string }{
		{roofTable, "{name: Who}", "Who,Worth [patch],Worth [slate]\nm,5,8\n", "m: benefit {patch: 5, slate: 8}"},
		{roofTable, "{}", "name,Benefit - slate,Benefit - patch\nm,8,5\n", "m: benefit {patch: 5, slate: 8}"},
		{roofTable, "{}", "name,patch,slate (€)\nm,5,8\n", "m: benefit {patch: 5, slate: 8}"},
		{roofTable, "{}", "name,Why slate?,patch," + longQuestion + "[slate]\nm,Lasts,5,8\n", "m: benefit {patch: 5, slate: 8}"},
		{felts, "{}", "name,\"Worth [felt, new]\",Worth [felt]\nm,8,5\n", "m: benefit {felt: 5, felt, new: 8}"},
		{unitsTable, "{}", "name,Benefit 1 (€),Benefit 2 (€)\nm,5,8\n", "m: benefit [5, 8]"},
		{unitsTable, "{}", "name,Marginal benefit (€)\nm,5\n", "m: marginal_benefit 5"},
		{unitsTable + "  utility: x*y\n", "{}", "name,Endowment 2025\nm,5\n", "m: utility x*y"},
	} {
		t.Run(c.csv, func(t *testing.T) {
			_, err := loadText(t, c.yaml+"  columns: "+c.chosen+"\n", c.csv, whole)
			s := mustLoad(t, c.yaml+suggestedKeys(t, err), c.csv, whole)
			wantEqual(t, described(s), []string{c.want})
			wantEqual(t, s.Warnings, nil)
		})
	}
}

// suggestedKeys returns the keys that an error suggests between backquotes, as lines of an entry.
func suggestedKeys(t *testing.T, err error) (lines string) {
	t.Helper()
	wantError(t, err, "`columns: {")
	for i, part := range strings.Split(fmt.Sprint(err), "`") {
		if isQuoted := i%2 == 1; isQuoted {
			lines += "  " + part + "\n"
		}
	}
	return lines
}

// foreignColumns are columns that forms and property managers add to a table, each with a sample cell.
// None is meant for us. The list is model-written, and includes headers that come close to a key.
const foreignColumns = `Timestamp=2025/03/01 10:00|Email Address=a@example.org|Email=anonymous|ID=7|Start time=3/1/25 9:58|
Completion time=3/1/25 10:00|Last modified time=|StartDate=2025-03-01|Status=0|IPAddress=192.0.2.1|Progress=100|
Duration (in seconds)=95|Finished=1|ResponseId=R_1a|LocationLatitude=48.2|LocationLongitude=16.4|UserLanguage=EN|
DistributionChannel=anonymous|Respondent ID=118052|Collector ID=4461|Custom Data 1=|Date submitted=2025-03-01|
Last page=2|Start language=en|Seed=82731|Total points=0|Score=3|Comments=None|Any other remarks?=No|
Why do you prefer slate?=It lasts|May we share your answers?=Yes|What benefit do you see?=A dry attic|
Address=1 High St|Postcode=10115|City=Bonn|County=Kent|Country=UK|Phone=0301234567|Mobile=+49 170 1|Flat=3|Floor=2|
Unit=1.2|Block=A|Rooms=3|Room count=3|Bedrooms=2|Area=72|Height=3|Width=4|Parking space=12|Storage=4|Tenant=Yes|
Owner since=2011|Year built=1962|Age=44|Household size=2|Account=20417|Account no.=20417|Amount=120|Amount due=120|
Balance=0|Arrears=0|Discount=5|Deposit=900|Rent=850|Service charge=210|Utilities=Included|Utility meter=88123|
Meter reading=1042|Cost centre=4100|Cost=12|Reserve fund=300|Payment method=Transfer|IBAN=DE00 1234|Notes=Keys at 3|
Shared entrance=1|Share certificate=SC-12|Housing benefit=No|Demand sent=2025-01-05|Loss of rent=0|Late fee=10|
Proxy=|Signature=|Member no.=31|Joined=2019|Fee paid=Yes|Team=B|Rank=2|Weekday=Mon|Licence plate=B-X 12`

// Each table has five of the foreign columns. They should seldom be taken for columns that are meant for us.
func TestForeignColumnsSeldomGetAWarning(t *testing.T) {
	const tables, columnsInTable, mostAlarms = 600, 5, 12 // 2%
	columns := strings.Split(strings.ReplaceAll(foreignColumns, "\n", ""), "|")
	layouts := []struct{ yaml, header, cells string }{
		{roofTable, "name,patch,slate", "m,5,8"},
		{unitsTable, "name,marginal_benefit 1,marginal_benefit 2", "m,8,5"},
		{unitsTable + "  utility: log\n  params: {a: 1, b: 2}\n", "name,endowment", "m,90"},
	}
	random, alarms := rand.New(rand.NewPCG(1, 2)), 0
	for i := range tables {
		l := layouts[i%len(layouts)]
		for _, drawn := range random.Perm(len(columns))[:columnsInTable] {
			header, cell, _ := strings.Cut(columns[drawn], "=")
			l.header, l.cells = l.header+","+header, l.cells+","+cell
		}
		if s := mustLoad(t, l.yaml, l.header+"\n"+l.cells+"\n", whole); len(s.Warnings) > 0 {
			alarms++
			t.Log(s.Warnings)
		}
	}
	t.Logf("%d of %d tables, drawn from %d columns, have a warning", alarms, tables, len(columns))
	if alarms > mostAlarms {
		t.Errorf("want at most %d", mostAlarms)
	}
}
