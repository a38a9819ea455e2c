package vote

import (
	"fmt"
	"slices"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/rule/search"
)

// unbeaten marks an option that has lost no vote.
const unbeaten = -1

// tournament holds the votes between every two options. An option is known by its level, and level 0 is "none".
type tournament struct {
	terms    economy.Terms
	prefer   map[[2]int]float64 // how many members prefer the first option to the second
	beatenBy []int              // for each option, one that beats it, or unbeaten
}

// headToHead votes on every pair of options, and returns the first option that no other beats, counting
// "none" as the first. If every option is beaten, the script stops with advice that names a cycle.
func headToHead(d *search.Dialogue) search.Solution {
	t := voteOnAllPairs(d)
	winner := slices.Index(t.beatenBy, unbeaten)
	if winner < 0 {
		d.Stop("each option loses a vote to another: " + t.describeCycle() + "; remove an option, or choose another outcome")
	}
	s := d.SplitByCostShares(float64(winner))
	s.LevelOpen = slices.Contains(t.beatenBy[winner+1:], unbeaten)
	s.Notes = append(s.Notes, t.describeVotes(winner))
	return s
}

// voteOnAllPairs holds a vote between every two options, in as few rounds as the size of a question allows.
// One option beats another if more members prefer it than the reverse.
func voteOnAllPairs(d *search.Dialogue) tournament {
	options := len(d.Terms.Options) + 1
	var pairs []economy.Step
	for from := range options {
		for to := from + 1; to < options; to++ {
			pairs = append(pairs, economy.Step{From: float64(from), To: float64(to)})
		}
	}
	t := tournament{terms: d.Terms, prefer: map[[2]int]float64{}, beatenBy: slices.Repeat([]int{unbeaten}, options)}
	for chunk := range slices.Chunk(pairs, economy.MaxQuotes) {
		for k, votes := range countVotes(d, chunk, search.Round).All() {
			from, to := int(chunk[k].From), int(chunk[k].To)
			t.prefer[[2]int{to, from}], t.prefer[[2]int{from, to}] = votes.For, votes.Against
			switch {
			case votes.For > votes.Against:
				t.beatenBy[from] = to
			case votes.For < votes.Against:
				t.beatenBy[to] = from
			}
		}
	}
	return t
}

// describeVotes returns a sentence that gives the winner's votes against each other option.
func (t tournament) describeVotes(winner int) string {
	var counts []string
	for other := range t.beatenBy {
		if other != winner {
			counts = append(counts, fmt.Sprintf("%.0f to %.0f against %s",
				t.prefer[[2]int{winner, other}], t.prefer[[2]int{other, winner}], t.name(other)))
		}
	}
	return fmt.Sprintf("The votes for %s were %s.", t.name(winner), strings.Join(counts, ", "))
}

// describeCycle names options that beat each other in a circle (a Condorcet cycle). Every option must
// have been beaten. Following beatenBy from any option then leads into such a cycle.
func (t tournament) describeCycle() string {
	start := 0
	for range t.beatenBy { // after as many moves as there are options, start is on the cycle
		start = t.beatenBy[start]
	}
	var defeats []string
	for loser := start; len(defeats) == 0 || loser != start; loser = t.beatenBy[loser] {
		defeats = append(defeats, t.name(t.beatenBy[loser])+" beats "+t.name(loser))
	}
	slices.Reverse(defeats)
	return "in this cycle, " + strings.Join(defeats, ", ")
}

// name returns an option's name in quotation marks, or none for level 0.
func (t tournament) name(option int) string {
	if option == 0 {
		return "none"
	}
	return fmt.Sprintf("%q", t.terms.OptionAt(float64(option)))
}
