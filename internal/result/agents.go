package result

import (
	"errors"
	"iter"
	"math"
	"slices"

	"publicgood/internal/stringlist"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	jsonv1 "github.com/go-json-experiment/json/v1"
)

// Agent is one agent's part in an allocation.
type Agent struct {
	Name         string  `json:"name"`
	Contribution float64 `json:"contribution"`
	Share        float64 `json:"share"`  // its part of what one more unit is worth, and not of the cost
	Charge       float64 `json:"charge"` // the paper's γ, in units of welfare, which is no payment

	UnitPrice *float64 `json:"unit_price,omitempty"` // what one more unit is worth to it, in money
	Tax       *float64 `json:"tax,omitempty"`        // paid beside the contribution, and leaves the group
	Gain      *float64 `json:"gain,omitempty"`       // private, so only a simulation has it
	Weight    *float64 `json:"weight,omitempty"`     // set if the rule uses weights, and they differ
	Votes     *float64 `json:"votes,omitempty"`      // set under a vote, unless each member has one

	EquivalentGain *float64 `json:"equivalent_gain,omitempty"` // its gain, moved to the allocation's ReferenceLevel
	LieGained      *float64 `json:"lie_gained,omitempty"`      // if it lied, what it gained against the honest run

	CostShare *float64 `json:"cost_share,omitempty"` // set if the rule uses cost shares, and the scenario gives any
	Due       *float64 `json:"due,omitempty"`        // what it has to pay, to the cent; see Result.SetDues

	Move *float64 `json:"move,omitempty"` // in a game, its move in the last period
}

// Agents is a list of Agent, and is written as such in JSON. In memory it is held by column, so that a result
// with millions of agents shares its slices with the roster and the solution.
type Agents struct {
	Names                          stringlist.List
	Contributions, Shares, Charges []float64
	UnitPrices, Taxes              Optional
	Gains, Weights, Votes          Optional
	EquivalentGains, LieGains      Optional
	CostShares, Dues               Optional
	Moves                          Optional
}

// Optional is a column with NaN for each agent that lacks the figure. It may be nil if all do.
type Optional []float64

// At returns agent i's figure, or NaN.
func (o Optional) At(i int) float64 {
	if o == nil {
		return math.NaN()
	}
	return o[i]
}

// Known reports whether any agent has the figure.
func (o Optional) Known() bool {
	return slices.ContainsFunc(o, func(v float64) bool { return !math.IsNaN(v) })
}

// pointer returns the address of agent i's figure, or nil if the agent lacks it.
func (o Optional) pointer(i int) *float64 {
	if math.IsNaN(o.At(i)) {
		return nil
	}
	return &o[i]
}

// with appends one more agent's figure to a column that covers so many agents. v is nil if that agent lacks
// the figure. The column stays nil until some agent has it.
func (o Optional) with(agents int, v *float64) Optional {
	switch {
	case v == nil && o == nil:
		return nil
	case v == nil:
		return append(o, math.NaN())
	case o == nil:
		o = slices.Repeat(Optional{math.NaN()}, agents)
	}
	return append(o, *v)
}

// AgentsOf returns the list of these agents.
func AgentsOf(agents ...Agent) Agents {
	var b agentsBuilder
	for _, agent := range agents {
		b.add(agent)
	}
	return b.build()
}

// An agentsBuilder gathers Agents one Agent at a time.
type agentsBuilder struct {
	Agents
	names stringlist.Builder
}

// add appends an agent to every column.
func (b *agentsBuilder) add(a Agent) {
	n := b.names.Len()
	b.names.Add(a.Name)
	b.Contributions = append(b.Contributions, a.Contribution)
	b.Shares, b.Charges = append(b.Shares, a.Share), append(b.Charges, a.Charge)
	b.UnitPrices, b.Taxes = b.UnitPrices.with(n, a.UnitPrice), b.Taxes.with(n, a.Tax)
	b.Gains, b.Weights = b.Gains.with(n, a.Gain), b.Weights.with(n, a.Weight)
	b.Votes = b.Votes.with(n, a.Votes)
	b.EquivalentGains, b.LieGains = b.EquivalentGains.with(n, a.EquivalentGain), b.LieGains.with(n, a.LieGained)
	b.CostShares, b.Dues = b.CostShares.with(n, a.CostShare), b.Dues.with(n, a.Due)
	b.Moves = b.Moves.with(n, a.Move)
}

// build returns the agents that were added.
func (b *agentsBuilder) build() Agents {
	b.Names = b.names.List()
	return b.Agents
}

// Len returns the number of agents.
func (a *Agents) Len() int { return a.Names.Len() }

// At returns agent i. Its optional figures point into the columns, and are not copies.
func (a *Agents) At(i int) Agent {
	return Agent{
		Name: a.Names.At(i), Contribution: a.Contributions[i], Share: a.Shares[i], Charge: a.Charges[i],
		UnitPrice: a.UnitPrices.pointer(i), Tax: a.Taxes.pointer(i), Gain: a.Gains.pointer(i), Weight: a.Weights.pointer(i),
		Votes:          a.Votes.pointer(i),
		EquivalentGain: a.EquivalentGains.pointer(i), LieGained: a.LieGains.pointer(i),
		CostShare: a.CostShares.pointer(i), Due: a.Dues.pointer(i), Move: a.Moves.pointer(i),
	}
}

// All yields each agent with its index.
func (a *Agents) All() iter.Seq2[int, Agent] {
	return func(yield func(int, Agent) bool) {
		for i := range a.Len() {
			if !yield(i, a.At(i)) {
				return
			}
		}
	}
}

// Rows returns the agents as a slice.
func (a *Agents) Rows() []Agent {
	rows := make([]Agent, a.Len())
	for i := range rows {
		rows[i] = a.At(i)
	}
	return rows
}

// Paid returns all that agent i pays: its contribution and any tax.
func (a *Agents) Paid(i int) float64 {
	if tax := a.Taxes.At(i); !math.IsNaN(tax) {
		return a.Contributions[i] + tax
	}
	return a.Contributions[i]
}

// Billed returns the amount that agent i is asked for: its due, or all that it pays if the result has no dues.
func (a *Agents) Billed(i int) float64 {
	if a.Dues != nil {
		return a.Dues[i]
	}
	return a.Paid(i)
}

// A Figure is one column of Agents, under the key that it has in JSON.
type Figure struct {
	Name     string
	Unit     Unit
	Values   []float64
	Optional bool // an agent may lack the figure, and then has NaN
}

// A Unit says what a figure measures, so that a report can format it.
type Unit int

// The units of the agents' figures.
const (
	Plain    Unit = iota // a pure number, or an amount of welfare
	Money                // an amount in the scenario's currency
	Fraction             // a part of 1
)

// Figures lists the columns that every result has, and each optional column that at least one agent has.
// JSON, CSV and the workbook all take their columns from this list.
func (a *Agents) Figures() []Figure {
	return slices.DeleteFunc(a.AllFigures(), func(f Figure) bool { return f.Optional && !Optional(f.Values).Known() })
}

// AllFigures lists every column that a result can have. The Values of one that no agent has may be nil.
func (a *Agents) AllFigures() []Figure {
	return []Figure{
		{Name: "contribution", Unit: Money, Values: a.Contributions},
		{Name: "share", Unit: Fraction, Values: a.Shares},
		{Name: "charge", Unit: Plain, Values: a.Charges},
		{Name: "unit_price", Unit: Money, Values: a.UnitPrices, Optional: true},
		{Name: "tax", Unit: Money, Values: a.Taxes, Optional: true},
		{Name: "gain", Unit: Money, Values: a.Gains, Optional: true},
		{Name: "weight", Unit: Plain, Values: a.Weights, Optional: true},
		{Name: "votes", Unit: Plain, Values: a.Votes, Optional: true},
		{Name: "equivalent_gain", Unit: Money, Values: a.EquivalentGains, Optional: true},
		{Name: "lie_gained", Unit: Money, Values: a.LieGains, Optional: true},
		{Name: "cost_share", Unit: Plain, Values: a.CostShares, Optional: true},
		{Name: "due", Unit: Money, Values: a.Dues, Optional: true},
		{Name: "move", Unit: Plain, Values: a.Moves, Optional: true},
	}
}

// Equal reports whether both lists have the same agents, with the same figures.
func (a Agents) Equal(other Agents) bool {
	return a.Names.Equal(other.Names) && slices.EqualFunc(a.Figures(), other.Figures(), func(f, g Figure) bool {
		return f.Name == g.Name && slices.Compare(f.Values, g.Values) == 0 // Compare counts two NaNs as equal
	})
}

// IsZero reports whether the list is empty. JSON then leaves it out.
func (a Agents) IsZero() bool { return a.Len() == 0 }

// MarshalJSON is MarshalJSONTo for encoding/json.
func (a Agents) MarshalJSON() ([]byte, error) { return jsonv1.Marshal(a) }

// MarshalJSONTo writes one agent at a time, so that the text is never in memory at once.
func (a Agents) MarshalJSONTo(out *jsontext.Encoder) error {
	err := out.WriteToken(jsontext.BeginArray)
	var agent Agent
	for i := 0; i < a.Len() && err == nil; i++ {
		agent = a.At(i)
		err = json.MarshalEncode(out, &agent)
	}
	if err != nil {
		return err
	}
	return out.WriteToken(jsontext.EndArray)
}

// UnmarshalJSON is UnmarshalJSONFrom for encoding/json.
func (a *Agents) UnmarshalJSON(data []byte) error { return jsonv1.Unmarshal(data, a) }

// UnmarshalJSONFrom reads one agent at a time into the columns. JSON's null leaves the list as it is.
func (a *Agents) UnmarshalJSONFrom(in *jsontext.Decoder) error {
	switch token, err := in.ReadToken(); {
	case err != nil || token.Kind() == 'n':
		return err
	case token.Kind() != '[':
		return errors.New("the agents are no list")
	}
	var b agentsBuilder
	var agent Agent
	for in.PeekKind() != ']' {
		agent = Agent{}
		if err := json.UnmarshalDecode(in, &agent); err != nil {
			return err
		}
		if !b.names.Fits(agent.Name) {
			return errors.New("the agents' names are too long")
		}
		b.add(agent)
	}
	*a = b.build()
	_, err := in.ReadToken()
	return err
}
