package program

import (
	"publicgood/internal/agent/behaviour"
	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// moveRequest is the line that asks a program for its move in a game. docs/play.md specifies it.
type moveRequest struct {
	Version   int      `json:"version"`
	Period    int      `json:"period"`
	Members   int      `json:"members"`
	Own       float64  `json:"own"`
	Others    float64  `json:"others"`
	Level     float64  `json:"level"`
	Bill      float64  `json:"bill"`
	Noise     float64  `json:"noise"`
	Best      *float64 `json:"best,omitempty"`
	Endowment float64  `json:"endowment,omitzero"`
}

// Move asks for the move of a host's one agent in the period q.
func (p *Program) Move(q economy.Period, now behaviour.Situation) (float64, error) {
	request := moveRequest{
		Version: version, Period: q.Number, Members: q.Members,
		Own: now.Own, Others: now.Others, Level: now.Level, Bill: q.Bills[0], Noise: now.Noise, Endowment: now.Endowment,
	}
	if numeric.Finite(now.Best) {
		request.Best = &now.Best
	}
	r, err := p.ask(request, moveReply)
	if err != nil {
		return 0, err
	}
	return float64(*r.Move), nil
}
