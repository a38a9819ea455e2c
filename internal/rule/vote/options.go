package vote

import (
	"fmt"
	"slices"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/rule/search"
)

// headToHead returns the first option, with none before all, that no other beats.
func headToHead(d *search.Dialogue) search.Solution {
	count := len(d.Terms.Options) + 1
	var pairs []economy.Step
	for from := range count {
		for to := from + 1; to < count; to++ {
			pairs = append(pairs, economy.Step{From: float64(from), To: float64(to)})
		}
	}
	beatenBy := slices.Repeat([]int{-1}, count)
	prefer := map[[2]int]float64{} // how many prefer the first to the second
	for chunk := range slices.Chunk(pairs, economy.MaxQuotes) {
		for k, votes := range ballots(d, chunk, search.Round).All() {
			from, to := int(chunk[k].From), int(chunk[k].To)
			prefer[[2]int{to, from}], prefer[[2]int{from, to}] = votes.For, votes.Against
			switch {
			case votes.For > votes.Against:
				beatenBy[from] = to
			case votes.For < votes.Against:
				beatenBy[to] = from
			}
		}
	}
	winner := slices.Index(beatenBy, -1)
	if winner < 0 {
		d.Stop("each option loses a vote to another: " + cycle(d.Terms, beatenBy) + "; remove an option, or choose another outcome")
	}
	s := byShares(d, float64(winner))
	s.LevelOpen = slices.Contains(beatenBy[winner+1:], -1)
	var counts []string
	for other := range count {
		if other != winner {
			counts = append(counts, fmt.Sprintf("%.0f to %.0f against %s", prefer[[2]int{winner, other}], prefer[[2]int{other, winner}], name(d.Terms, other)))
		}
	}
	s.Notes = append(s.Notes, fmt.Sprintf("The votes for %s were %s.", name(d.Terms, winner), strings.Join(counts, ", ")))
	return s
}

func name(terms economy.Terms, level int) string {
	if level == 0 {
		return "none"
	}
	return fmt.Sprintf("%q", terms.OptionAt(float64(level)))
}

// cycle describes options that beat each other in a circle.
func cycle(terms economy.Terms, beatenBy []int) string {
	start := 0
	for range beatenBy { // enough moves to be on the circle
		start = beatenBy[start]
	}
	var defeats []string
	for at := start; len(defeats) == 0 || at != start; at = beatenBy[at] {
		defeats = append(defeats, name(terms, beatenBy[at])+" beats "+name(terms, at))
	}
	slices.Reverse(defeats)
	return "in this cycle, " + strings.Join(defeats, ", ")
}
