package utility

import (
	"cmp"
	"fmt"
	"slices"

	"publicgood/internal/economy"
)

// A formula whose curvature cannot be proven is surveyed, and a full survey costs as much as thousands of
// answers. So where many agents share such a formula, each gets a brief survey and only a sample gets a full one.
const (
	mostSurveyedInFull = 200 // up to so many agents of one formula all get a full survey
	sampleSize         = 8   // of more agents, so many are picked at even intervals
)

// Accept checks the agents that are in the run, and returns their traits: the few facts from which the planner
// decides which rules can take them. It returns an *Error for the first agent that is found unable to take part on
// these terms. Answers mean nothing on terms that have not passed it.
func (p *Population) Accept(terms economy.Terms, weighting economy.Weighting) (economy.Traits, error) {
	if !weighting.Fit(p.Len()) {
		return economy.Traits{}, fmt.Errorf("%d weights do not fit a population of %d", len(weighting.Weights), p.Len())
	}
	s := newSetting(terms)
	byBlock := make([]acceptedBlock, blockCount(0, p.Len()))
	err := inBlocks(&s, 0, p.Len(), func(w *worker, b block) (err error) {
		byBlock[b.index], err = p.acceptBlock(w, b, &weighting)
		return err
	})
	if err != nil {
		return economy.Traits{}, err
	}
	var traits economy.Traits
	var surveyedBriefly []int
	for _, accepted := range byBlock {
		traits.Add(accepted.traits)
		surveyedBriefly = append(surveyedBriefly, accepted.surveyedBriefly...)
	}
	return traits, p.checkInFull(&s, p.sampleForFullSurvey(surveyedBriefly))
}

// acceptedBlock is what the checks of one block of agents found.
type acceptedBlock struct {
	traits          economy.Traits
	surveyedBriefly []int // the agents whose formulas passed only a brief survey
}

// acceptBlock checks that the agents of one block can take part on the terms, and skips those whose weight of 0
// leaves them out of the run. It adds up the traits that the planner is told.
// A check can be slow, so an agent with the same preference as the last one checked shares
// that one's findings.
func (p *Population) acceptBlock(w *worker, b block, weighting *economy.Weighting) (acceptedBlock, error) {
	var accepted acceptedBlock
	var found findings
	mayBeBrief, lastChecked := p.Len() > mostSurveyedInFull, -1
	for i := b.from; i < b.to; i++ {
		weight := weighting.Weight(i)
		if weight == 0 {
			continue
		}
		if lastChecked < 0 || !p.samePreference(lastChecked, i) {
			var err error
			if found, err = p.checkAgent(w, i, mayBeBrief); err != nil {
				return acceptedBlock{}, err
			}
			lastChecked = i
			if found.surveyedBriefly {
				accepted.surveyedBriefly = append(accepted.surveyedBriefly, i)
			}
		}
		if checked := &w.agent; checked.inMoney() {
			accepted.traits.Add(traitsInMoney(weight, checked.statedEndowment, found.risesUntil))
		}
		accepted.traits.WarmGlow = accepted.traits.WarmGlow || found.warmGlow
	}
	return accepted, nil
}

// checkAgent loads agent i into the worker, and checks that its preference suits the terms: for example, that it is
// defined and has the curvature that the outcome needs. If mayBeBrief is true, a formula may be sampled at a few
// points only.
func (p *Population) checkAgent(w *worker, i int, mayBeBrief bool) (findings, error) {
	s, a := w.loadUnweighted(p, i)
	found, err := a.form.check(s, a, mayBeBrief)
	if err != nil {
		err.Agent = i
		return findings{}, err
	}
	return found, nil
}

// checkInFull checks the listed agents again, sampling each formula on a full grid, to find narrow faults that a
// brief survey of a few points misses. It returns the first agent's error.
func (p *Population) checkInFull(s *setting, agents []int) error {
	const mayBeBrief = false
	return inBlocks(s, 0, len(agents), func(w *worker, b block) error {
		for _, i := range agents[b.from:b.to] {
			if _, err := p.checkAgent(w, i, mayBeBrief); err != nil {
				return err
			}
		}
		return nil
	})
}

// sampleForFullSurvey returns, in order, those of the briefly surveyed agents that get a full survey. A survey
// samples a formula in search of a fault, and a full one is too slow to give to every agent of a large population. If
// few agents share a formula, it takes them all. Otherwise it takes some at even intervals, and those with the least
// and the greatest value of each figure, since faults tend to show at the extremes.
func (p *Population) sampleForFullSurvey(agents []int) (chosen []int) {
	byTemplate := make(map[*template][]int)
	for _, i := range agents {
		t := p.record(i).template
		byTemplate[t] = append(byTemplate[t], i)
	}
	for t, group := range byTemplate {
		if len(group) <= mostSurveyedInFull {
			chosen = append(chosen, group...)
			continue
		}
		for k := range sampleSize {
			chosen = append(chosen, group[k*len(group)/sampleSize])
		}
		for k := range 1 + len(t.parameters) {
			byFigure := func(i, j int) int { return cmp.Compare(p.record(i).figures[k], p.record(j).figures[k]) }
			chosen = append(chosen, slices.MinFunc(group, byFigure), slices.MaxFunc(group, byFigure))
		}
	}
	slices.Sort(chosen)
	return slices.Compact(chosen)
}

// traitsInMoney returns what the planner is told of one member who states its preference in money, to decide which
// rules can take the group. An endowment of 0 means that the member has none, and so can pay without limit.
// risesUntil is the last unit that the member values above the one before.
func traitsInMoney(weight, endowment, risesUntil float64) economy.Traits {
	traits := economy.Traits{InMoney: 1, Heaviest: weight, RisesUntil: risesUntil}
	if endowment > 0 {
		traits.Budgeted = 1
	} else {
		traits.LightestUnlimited = weight
	}
	return traits
}
