package result

import (
	"publicgood/internal/money"
	"publicgood/internal/numeric"
)

// Decimals returns the decimals of the scenario's currency, to which the amounts due are rounded.
func (r *Result) Decimals() money.Decimals { return money.DecimalsOf(r.Settings.Words.Currency) }

// SetDues spends the fund, and works out what each agent has to pay: its contribution and any tax, less its part of
// the fund, in amounts that add up to the cent. r must have an allocation. A scenario with neither a currency nor a
// fund does not speak of real money, and gets no dues. Nor does one whose amounts are too large to count in cents.
func (r *Result) SetDues() {
	fund := r.Settings.Fund
	if fund == nil && r.Settings.Words.Currency == "" {
		return
	}
	var fundUsed float64
	if fund != nil {
		paidIn, _ := numeric.SumBySign(r.Agents.Contributions)
		fundUsed = min(*fund, paidIn)
		r.FundUsed = &fundUsed
	}
	dues, fromFund := make([]float64, r.Agents.Len()), r.FromFund()
	for i := range dues {
		dues[i] = r.Agents.Paid(i) - fromFund(i)
	}
	if r.Decimals().Apportion(dues, fundUsed) {
		r.Agents.Dues = dues
	}
}

// SpendsFund reports whether a fund pays any part of the allocation.
func (r *Result) SpendsFund() bool {
	return r.Allocation != nil && r.FundUsed != nil && *r.FundUsed > 0
}

// FromFund returns a function that gives how much of an agent's contribution the fund pays. The fund pays the same
// fraction of every positive contribution. r must have an allocation.
func (r *Result) FromFund() func(agent int) float64 {
	var fraction float64
	if r.SpendsFund() {
		paidIn, _ := numeric.SumBySign(r.Agents.Contributions)
		fraction = *r.FundUsed / paidIn
	}
	return func(agent int) float64 { return fraction * max(r.Agents.Contributions[agent], 0) }
}
