package count

import (
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/rule/checkpoint"
	"publicgood/internal/rule/search"
)

// A walk runs the method of equal shares on ever larger endowments, as its completion says. It keeps the last outcome
// before the first that overspends. Spending does not rise steadily with the endowment, so no step may be skipped.
// But many steps can share their rounds, as the lanes of one question.
//
// A walk is a search.Method, because it may take thousands of rounds, whose replies no checkpoint could hold.
type walk struct {
	*contest
	economy.Counting
	contenders []int // the candidates that cost no more than the budget
	maxRounds  int

	kept     *lane   // the latest step that has ended within the budget, as all before it did; nil at first
	lanes    []*lane // the steps after it that are under way; none once the walk has ended
	closest  float64 // the least closestCall of the steps that are behind it
	rounds   int
	cutShort bool
}

// leastLanes is how many steps are under way at once, even if they would more than double the endowment.
const leastLanes = 32

func newWalk(c *contest, counting economy.Counting, maxRounds int) *walk {
	w := &walk{contest: c, Counting: counting, maxRounds: maxRounds, closest: 1}
	w.contenders = slices.DeleteFunc(slices.Clone(c.candidates), func(j int) bool { return !c.fits(c.Projects[j].Cost) })
	w.lanes = []*lane{c.newLane(0, w.contenders)}
	w.advance()
	return w
}

// endowment returns each voter's money at a step. A completion starts from a whole amount.
func (w *walk) endowment(step int) float64 {
	part := w.Budget / float64(w.Voters)
	if w.Completion == economy.NoCompletion {
		return part
	}
	return math.Floor(part) + float64(float64(step)*w.Increment)
}

// overspends reports whether a lane has spent more than the budget. The voters of the first lane have only the budget.
func (w *walk) overspends(l *lane) bool { return l.step > 0 && !w.fits(l.spent) }

// isLast reports whether the walk is known to need no step after that of a lane.
func (w *walk) isLast(l *lane) bool {
	switch {
	case w.Completion == economy.NoCompletion || w.overspends(l):
		return true
	case !l.ended():
		return false
	case w.Completion == economy.Add1E || w.Completion == economy.Add1EU:
		return !slices.ContainsFunc(w.contenders, func(j int) bool { return w.fits(l.spent+w.Projects[j].Cost) && !l.has(j) })
	}
	return len(l.purchases) == len(w.contenders)
}

// advance drops the lanes that are not needed, starts new ones, and moves on past those that have ended.
func (w *walk) advance() {
	if last := slices.IndexFunc(w.lanes, w.isLast); last >= 0 {
		w.lanes = w.lanes[:last+1]
	} else {
		w.startLanes()
	}
	for len(w.lanes) > 0 && w.lanes[0].ended() {
		first := w.lanes[0]
		w.closest, w.lanes = min(w.closest, first.closestCall), w.lanes[1:]
		if !w.overspends(first) {
			w.kept = first
		}
	}
}

// startLanes adds steps until those that have not ended reach to twice the endowment of the
// first of them. Few completions go further than that, so one set of lanes mostly does.
func (w *walk) startLanes() {
	next := w.lanes[len(w.lanes)-1].step + 1
	first := next
	if i := slices.IndexFunc(w.lanes, func(l *lane) bool { return !l.ended() }); i >= 0 {
		first = w.lanes[i].step
	}
	width := int(min(max(w.endowment(first)/w.Increment, leastLanes), float64(economy.LanesToKeep(w.Voters))))
	for step := next; step < first+width; step++ {
		w.lanes = append(w.lanes, w.newLane(step, w.contenders))
	}
}

// asked returns the lanes of the next question: the first of those that have not ended, as far as they fit.
func (w *walk) asked() (lanes []*lane, entries int) {
	for _, l := range w.lanes {
		if l.ended() {
			continue
		}
		size := 1 + len(l.purchases) + probesPerRound
		if entries+size > economy.MaxSharesEntries {
			break
		}
		lanes, entries = append(lanes, l), entries+size
	}
	return lanes, entries
}

// Question asks for the probes of the lanes.
func (w *walk) Question() economy.Question {
	lanes, entries := w.asked()
	q := economy.Shares{Lanes: make([]economy.Lane, len(lanes))}
	offers := make([]economy.Offer, 0, entries) // the lanes share its memory
	for i, l := range lanes {
		offers = l.appendOffers(offers[len(offers):])
		q.Lanes[i] = economy.Lane{Endowment: w.endowment(l.step), Offers: offers}
	}
	return q
}

// Observe hands each lane its answers.
func (w *walk) Observe(replies economy.Replies, _ bool) error {
	lanes, _ := w.asked()
	answers, row := economy.AnswersTo(economy.Shares{}, replies), 0
	for _, l := range lanes {
		row = l.observe(w.contest, answers, row)
		if w.overspends(l) { // what else it would buy does not matter
			l.bounds = nil
		}
	}
	w.rounds++
	w.advance()
	return nil
}

// Progress shows the outcome that is kept, or before there is one, the first step so far.
func (w *walk) Progress() search.Progress {
	shown := w.kept
	if shown == nil {
		shown = w.lanes[0]
	}
	return progressOf(min(shown.spent, w.Budget), shown.step)
}

func (w *walk) ended() bool { return len(w.lanes) == 0 }

// Done reports whether the walk has ended, or must stop before its end.
func (w *walk) Done() bool { return w.ended() || w.cutShort || w.rounds >= w.maxRounds }

// Conclude stops the walk.
func (w *walk) Conclude() { w.cutShort = true }

// Solution is empty, because the outcome is the lane that is kept.
func (*walk) Solution() search.Solution { return search.Solution{} }

// Rounds returns how many rounds the walk has observed.
func (w *walk) Rounds() int { return w.rounds }

// Transcribe writes or reads the lanes. All else follows from the problem and the scores.
func (w *walk) Transcribe(c *checkpoint.Codec) {
	hasKept := w.kept != nil
	c.Count(&w.rounds, math.MaxInt32)
	c.Floats(&w.closest)
	c.Flags(&hasKept)
	if hasKept {
		w.transcribeLane(c, &w.kept)
	}
	checkpoint.List(c, &w.lanes, math.MaxInt32, func(l **lane) { w.transcribeLane(c, l) })
	c.Require(hasKept || len(w.lanes) > 0, "holds no step of the completion")
	c.Require(len(w.lanes) == 0 || len(w.lanes[0].undecided()) > 0, "holds a step that has nothing to ask")
}

func (w *walk) transcribeLane(c *checkpoint.Codec, place **lane) {
	if *place == nil {
		*place = &lane{}
	}
	l, projects := *place, len(w.Projects)
	project := func(j *int) { c.Count(j, projects-1) }
	c.Count(&l.step, math.MaxInt32)
	c.Floats(&l.spent, &l.closestCall)
	checkpoint.List(c, &l.purchases, projects, func(p *purchase) {
		project(&p.project)
		c.Floats(&p.price)
		checkpoint.List(c, &p.rivals, projects, project)
	})
	checkpoint.List(c, &l.bounds, projects, func(b *bound) {
		project(&b.project)
		c.Floats(&b.price, &b.rate)
		c.Flags(&b.exact)
	})
}
