package vote

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/result"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/majority"
)

// none is the level at which no option is bought.
const none = 0

// tournament holds the votes between every two options. An option is known by its level.
type tournament struct {
	terms   economy.Terms
	present float64     // all the votes of the members in the run
	prefer  [][]float64 // prefer[a][b] is the votes of the members who prefer a to b
}

// headToHead votes on every pair of options, and returns the first candidate that no other beats.
// If every candidate is beaten, the script stops with advice that names a cycle.
func headToHead(d *search.Dialogue) search.Solution {
	t := voteOnAllPairs(d)
	candidates := t.candidates(d.Majority)
	unbeaten := slices.DeleteFunc(slices.Clone(candidates), func(option int) bool {
		return slices.ContainsFunc(candidates, func(rival int) bool { return t.beats(rival, option) })
	})
	if len(unbeaten) == 0 {
		d.SetFallback(search.Solution{Counts: t.counts(none)})
		d.Stop(t.describeDeadlock(candidates))
	}
	winner := unbeaten[0]
	s := d.SplitByCostShares(float64(winner))
	s.LevelOpen, s.Counts = len(unbeaten) > 1, t.counts(winner)
	s.Notes = append(s.Notes, t.describeVotes(winner))
	return s
}

// voteOnAllPairs holds a vote between every two options, in as few rounds as the size of a question allows.
func voteOnAllPairs(d *search.Dialogue) tournament {
	options := len(d.Terms.Options) + 1
	t := tournament{terms: d.Terms, present: d.TotalVotes()}
	var pairs []economy.Step
	for from := range options {
		t.prefer = append(t.prefer, make([]float64, options))
		for to := from + 1; to < options; to++ {
			pairs = append(pairs, economy.Step{From: float64(from), To: float64(to)})
		}
	}
	for chunk := range slices.Chunk(pairs, economy.MaxQuotes) {
		for k, votes := range countVotes(d, chunk, search.Round).All() {
			from, to := int(chunk[k].From), int(chunk[k].To)
			t.prefer[to][from], t.prefer[from][to] = votes.For, votes.Against
		}
	}
	return t
}

// beats reports whether more votes prefer the option a to b than the reverse.
func (t tournament) beats(a, b int) bool { return majority.Exceeds(t.prefer[a][b], t.prefer[b][a]) }

// candidates lists the options that meet head to head. If the scenario requires no majority, they are none and then
// all the others. Otherwise they are those that pass against none with that majority, or none alone if no option does.
func (t tournament) candidates(required majority.Required) (candidates []int) {
	for option := range t.prefer {
		if required == 0 || required.Carries(t.prefer[option][none], t.prefer[none][option]) {
			candidates = append(candidates, option)
		}
	}
	if candidates == nil {
		return []int{none}
	}
	return candidates
}

// counts returns the vote of each option against none, and then that of the winner against each other option.
func (t tournament) counts(winner int) (counts []result.Count) {
	for option := none + 1; option < len(t.prefer); option++ {
		counts = append(counts, t.count(option, none))
	}
	for other := none + 1; other < len(t.prefer); other++ {
		if winner != none && other != winner {
			counts = append(counts, t.count(winner, other))
		}
	}
	return counts
}

// count returns the vote between two options.
func (t tournament) count(option, versus int) result.Count {
	c := result.Count{
		Option: t.terms.OptionAt(float64(option)), Versus: cmp.Or(t.terms.OptionAt(float64(versus)), result.None),
		For: t.prefer[option][versus], Against: t.prefer[versus][option],
	}
	c.Neither = majority.Rest(t.present, c.For+c.Against)
	return c
}

// describeVotes returns a sentence that gives the winner's votes against each other option.
func (t tournament) describeVotes(winner int) string {
	var counts []string
	for other := range t.prefer {
		if other != winner {
			counts = append(counts, fmt.Sprintf("%.12g to %.12g against %s",
				t.prefer[winner][other], t.prefer[other][winner], t.name(other)))
		}
	}
	return fmt.Sprintf("The votes for %s were %s.", t.name(winner), strings.Join(counts, ", "))
}

// name returns an option's name in quotation marks, or the word none.
func (t tournament) name(option int) string {
	if option == none {
		return result.None
	}
	return fmt.Sprintf("%q", t.terms.OptionAt(float64(option)))
}
