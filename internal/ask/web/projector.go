package web

import (
	"html/template"
	"net/http"
	"regexp"

	"publicgood/internal/ask"
	"publicgood/internal/economy"
	"publicgood/internal/report/chart"
	"publicgood/internal/result"
)

// projectorPage is for everybody's eyes, so it names no member.
type projectorPage struct {
	frame
	ask.Status
	Room, Code string // the link and the code, while people can join

	Last []fact // about the last period of a game
	Plot template.HTML
}

// showProjector shows the room's code and the count of answers, and then the public page of the decision.
func (s *server) showProjector(w http.ResponseWriter, _ *http.Request) error {
	status := s.meeting.Status()
	if status.Result != nil {
		return renderDecision(w, status)
	}
	p := projectorPage{frame: s.frame("Projector", s.address.Path+"/p/"+s.meeting.Keys.Projector, status.Version), Status: status}
	if status.CanJoin {
		p.Room, p.Code = s.address.Room(s.meeting), s.meeting.Keys.Room
	}
	if status.Game != nil {
		periods := status.Game.Periods
		p.Last, p.Plot = s.factsOf(periods[len(periods)-1]), s.plot(periods)
	}
	return render(w, http.StatusOK, "projector.html", p)
}

// styleAttribute matches the hints that a chart gives a style sheet. The policy forbids them, and ours needs none.
var styleAttribute = regexp.MustCompile(` style="[^"]*"`)

// plot draws the average move by period, on an axis that has room for the whole game.
func (s *server) plot(periods []result.Period) template.HTML {
	var points []chart.Point
	var low, high float64
	for _, period := range periods {
		points = append(points, chart.Point{X: float64(period.Period), Y: period.MeanMove})
		low, high = min(low, period.MeanMove), max(high, period.MeanMove)
	}
	if high-low < chart.LeastSpan {
		high = 1
	}
	title := "Average " + s.moveNoun()
	if s.meeting.Plan.Terms.Outcome == economy.Voluntary {
		title = s.words().InMoney(title)
	}
	drawn := chart.Chart{
		Description: title + " by period",
		X:           chart.Whole("Period", 1, float64(max(s.meeting.Plan.Terms.Periods, 2))),
		Y:           chart.Linear(title, low, high),
		Series:      []chart.Series{{Curve: points, Dots: points}},
	}.HTML()
	return template.HTML(styleAttribute.ReplaceAllString(string(drawn), ""))
}
