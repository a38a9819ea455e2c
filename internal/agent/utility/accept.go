package utility

import (
	"cmp"
	"fmt"
	"slices"

	"publicgood/internal/economy"
)

// A full survey costs as much as thousands of answers. So where more than surveyedInFull
// agents share a formula that is not proven, each has a brief one, and only some a full
// one: about sampleSize from all over the roster, and those with the extremes of each figure.
const (
	surveyedInFull = 200
	sampleSize     = 8
)

// Accept returns the traits of the agents that are in the run, or an *Error for the
// first that is found unable to take part on these terms. Answers mean nothing on terms that have not passed it.
func (p *Population) Accept(terms economy.Terms, members economy.Weighting) (economy.Traits, error) {
	if !members.Fit(p.Len()) {
		return economy.Traits{}, fmt.Errorf("%d weights do not fit a population of %d", len(members.Weights), p.Len())
	}
	byBlock, briefly := make([]economy.Traits, blockCount(0, p.Len())), make([][]int, blockCount(0, p.Len()))
	s := newSetting(terms, terms.Floor)
	s.brief = p.Len() > surveyedInFull
	err := inBlocks(&s, 0, p.Len(), func(w *worker, b block) error {
		var traits economy.Traits
		checked := -1
		for i := b.from; i < b.to; i++ {
			weight := members.Weight(i)
			if weight == 0 {
				continue
			}
			if checked < 0 || !p.alike(checked, i) {
				if err := p.check(w, i); err != nil {
					return err
				}
				checked = i
				if w.surveyedBriefly {
					briefly[b.index] = append(briefly[b.index], i)
				}
			}
			if w.kind.inMoney() {
				traits.Add(traitsInMoney(weight, w.stated, w.risesUntil))
			}
		}
		byBlock[b.index] = traits
		return nil
	})
	if err != nil {
		return economy.Traits{}, err
	}
	var traits economy.Traits
	for _, some := range byBlock {
		traits.Add(some)
	}
	return traits, p.checkInFull(terms, p.sample(slices.Concat(briefly...)))
}

func (p *Population) check(w *worker, i int) error {
	f, a := w.load(p, i, 1)
	w.risesUntil, w.surveyedBriefly = 0, false
	if err := f.check(w, a); err != nil {
		err.Agent = i
		return err
	}
	return nil
}

func (p *Population) checkInFull(terms economy.Terms, agents []int) error {
	return inBlocks(new(newSetting(terms, terms.Floor)), 0, len(agents), func(w *worker, b block) error {
		for _, i := range agents[b.from:b.to] {
			if err := p.check(w, i); err != nil {
				return err
			}
		}
		return nil
	})
}

// sample returns, in order, those of the agents that get a full survey.
func (p *Population) sample(agents []int) (chosen []int) {
	byKind := make(map[*kind][]int)
	for _, i := range agents {
		byKind[p.member(i).kind] = append(byKind[p.member(i).kind], i)
	}
	for kind, group := range byKind {
		if len(group) <= surveyedInFull {
			chosen = append(chosen, group...)
			continue
		}
		for k := range sampleSize {
			chosen = append(chosen, group[k*len(group)/sampleSize])
		}
		for k := range 1 + len(kind.params) {
			order := func(i, j int) int { return cmp.Compare(p.member(i).figures[k], p.member(j).figures[k]) }
			chosen = append(chosen, slices.MinFunc(group, order), slices.MaxFunc(group, order))
		}
	}
	slices.Sort(chosen)
	return slices.Compact(chosen)
}

func traitsInMoney(weight, endowment, risesUntil float64) economy.Traits {
	traits := economy.Traits{InMoney: 1, Heaviest: weight, RisesUntil: risesUntil}
	if endowment > 0 {
		traits.Budgeted = 1
	} else {
		traits.LightestUnlimited = weight
	}
	return traits
}

func (p *Population) alike(i, j int) bool {
	a, b := p.member(i), p.member(j)
	return a.kind == b.kind && slices.Equal(a.figures, b.figures)
}
