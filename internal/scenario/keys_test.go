package scenario

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/economy"
)

// writeParts returns the text of a party's files, one after the other.
func writeParts(t *testing.T, parts []Part) string {
	t.Helper()
	var out strings.Builder
	for _, part := range parts {
		if err := part.Write(&out); err != nil {
			t.Fatal(err)
		}
	}
	return out.String()
}

// This test follows the table of figures, so it covers a new figure without being changed.
func TestEveryFigureIsReadShownAndGivenToOneParty(t *testing.T) {
	for id := range figureCount {
		spec := &figures[id]
		if id == absent { // An absent agent has no preference, and its host is told; absent_test.go covers it.
			continue
		}
		const value = 1.0 // nanoseconds for a duration
		typed := spec.exactText(value)
		inputs := [][2]string{{head + "- {name: m, benefit: x, " + spec.key + ": " + typed + "}", ""}}
		entry := tableEntry
		if spec.onlyIfChosen {
			entry += "  columns: {" + spec.key + ": " + spec.key + "}\n"
		}
		inputs = append(inputs, [2]string{entry, "name,benefit," + spec.key + "\nm,x," + typed + "\n"})
		for _, input := range inputs {
			s := mustLoad(t, input[0], input[1], whole)
			var a economy.Agent
			s.Agent(0, &a)
			if got, has := s.figureOf(id, 0, &a); !has || got != value {
				t.Errorf("%s: got %v, %v", spec.key, got, has)
			}
			wantEqual(t, strings.Contains(s.Sources[0].String(), spec.key+" "), true)
			wantEqual(t, slices.Contains(s.PrivateFields, spec.key), !spec.isPublic())
			wantEqual(t, strings.Contains(writeParts(t, s.PlannerParts("p")), spec.key+": "+typed), spec.isPublic())
			wantEqual(t, strings.Contains(writeParts(t, s.HostParts("h", 0, 1)), spec.key+": "+typed), !spec.isPublic())
		}
	}
}

func TestTheTablesOfKeysAgreeWithWhatIsRecorded(t *testing.T) {
	var terms []string
	for _, path := range []string{golden, goldenUnits, goldenOptions} {
		terms = slices.AppendSeq(terms, maps.Keys(termsByKey[any](mustRead(t, path, whole).Terms)))
	}
	terms = slices.AppendSeq(terms, maps.Keys(termsByKey[any](economy.Terms{Good: economy.Good{Cost: "x"}})))
	election := economy.Election{Budget: 1, Projects: []economy.Project{{Name: "a", Cost: 1}}}
	terms = slices.AppendSeq(terms, maps.Keys(termsByKey[any](economy.Terms{Election: election, Game: economy.Game{Periods: 1, Penalty: 1}})))
	slices.Sort(terms)
	wantEqual(t, slices.Compact(terms), slices.Sorted(slices.Values(termKeys)))
	wantEqual(t, slices.Sorted(maps.Keys(Barrier{}.byKey())), slices.Sorted(slices.Values(barrierKeys)))
}
