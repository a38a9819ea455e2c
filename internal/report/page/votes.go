package page

import (
	"publicgood/internal/report/account"
	"publicgood/internal/report/chart"
	"publicgood/internal/report/display"
	"publicgood/internal/result"
)

// isVoteOnOptions reports whether the members chose among options by their votes.
func isVoteOnOptions(r *result.Result) bool {
	return account.IsVote(r) && len(r.Settings.Terms.Options) > 0
}

// votesFigure draws the votes for and against each option when it meets doing nothing.
// It returns nil for a result without counts.
func votesFigure(r *result.Result) *figure {
	inFavour := chart.Series{Class: "first", Label: "For"}
	against := chart.Series{Class: "second", Label: "Against"}
	var names []string
	var most float64
	for i, c := range account.Contests(r) {
		if c.IsPassing {
			middle := float64(i)
			inFavour.Shapes = append(inFavour.Shapes, chart.Box(middle-barWidth, middle, c.For))
			against.Shapes = append(against.Shapes, chart.Box(middle, middle+barWidth, c.Against))
			names, most = append(names, display.ShortName(c.Option)), max(most, c.For, c.Against)
		}
	}
	if len(names) == 0 {
		return nil
	}
	const caption = "Each option against doing nothing"
	return &figure{Caption: caption, Chart: &chart.Chart{
		Description: caption, X: chart.Names("", names), Y: chart.Whole("Votes", 0, most),
		Series: []chart.Series{inFavour, against},
	}}
}
