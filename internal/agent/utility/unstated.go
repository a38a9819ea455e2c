package utility

import (
	"math"

	"publicgood/internal/economy"
)

// unstated is the template of a member who states no preference, as a player of a game need not.
var unstated = &template{form: quasiLinear{unknownCurve{}}, statement: economy.ByBenefit, text: "unstated"}

// AddUnstated appends an agent without a preference, or returns an *Error. An endowment of 0 means that it has none.
// Such an agent can take part only in a game, and has neither a best move nor a gain.
func (b *Builder) AddUnstated(endowment float64) error {
	const required = false
	return b.addWithoutParameters(unstated, endowment, required)
}

// IsUnstated reports whether agent i has no preference.
func (p *Population) IsUnstated(i int) bool { return p.record(i).template == unstated }

// unknownCurve is the benefit of a member who states none.
type unknownCurve struct{}

func (unknownCurve) check(s *setting, _ *agent, _ bool) (findings, *Error) {
	if s.terms.IsGame() {
		return findings{}, nil
	}
	return findings{}, refuse("the preference", "is missing, and the outcome %s needs one: "+
		"give benefit, marginal_benefit, demand or utility", s.terms.Outcome)
}

func (unknownCurve) marginal(*setting, *agent, float64) float64          { return math.NaN() }
func (unknownCurve) increase(*setting, *agent, float64, float64) float64 { return math.NaN() }
