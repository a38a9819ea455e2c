package properties_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/result"
	"publicgood/internal/simulate"
)

// meeting is a vote under bylaws, in exact fractions. Its figures are
// small, so that ties, bare majorities and indifferent members are common.
type meeting struct {
	owners           []owner
	majority, quorum *big.Rat // majority may be nil
	costs            []int64  // by option, with none first; nil for a quantity, whose units cost nothing
	whole            bool
}

type owner struct {
	votes  *big.Rat
	share  int64
	absent bool
	values []int64 // by option, with none first
	wants  int64   // its best level of a quantity
}

func drawMeeting(seed uint64) meeting {
	random := rand.New(rand.NewPCG(seed, 0))
	m := meeting{
		majority: []*big.Rat{nil, nil, big.NewRat(1, 2), big.NewRat(3, 5), big.NewRat(2, 3), big.NewRat(1, 1)}[random.IntN(6)],
		quorum:   big.NewRat(random.Int64N(5), 6),
		whole:    random.IntN(2) == 0,
	}
	owners, denominator := 1+random.IntN(7), []int64{1, 3, 10}[random.IntN(3)]
	if random.IntN(3) > 0 {
		m.costs = []int64{0}
		for range 1 + random.IntN(4) {
			m.costs = append(m.costs, int64(owners)*random.Int64N(4))
		}
	}
	for i := range owners {
		o := owner{votes: big.NewRat(random.Int64N(4), denominator), share: 1, wants: random.Int64N(6), values: []int64{0}}
		if i == 0 { // a scenario needs a vote, a cost share and a member who is present
			o.votes = big.NewRat(1+random.Int64N(3), denominator)
		} else {
			o.absent, o.share = random.IntN(4) == 0, random.Int64N(3)
		}
		for range max(len(m.costs)-1, 0) {
			o.values = append(o.values, random.Int64N(7))
		}
		m.owners = append(m.owners, o)
	}
	random.Shuffle(owners, func(i, j int) { m.owners[i], m.owners[j] = m.owners[j], m.owners[i] })
	return m
}

func (m meeting) String() string {
	lines := []string{"outcome: vote", "barrier: {timeout: 1m, quorum: " + m.quorum.RatString() + "}"}
	if m.majority != nil {
		lines = append(lines, "majority: "+m.majority.RatString())
	}
	eachOption := func(format string, figures []int64) string {
		var items []string
		for k := 1; k < len(figures); k++ {
			items = append(items, fmt.Sprintf(format, k, figures[k]))
		}
		return strings.Join(items, ", ")
	}
	switch {
	case m.costs != nil:
		lines = append(lines, "options: ["+eachOption("{name: o%d, cost: %d}", m.costs)+"]")
	case m.whole:
		lines = append(lines, "unit_cost: 0", "levels: whole")
	default:
		lines = append(lines, "unit_cost: 0")
	}
	lines = append(lines, "agents:")
	for i, o := range m.owners {
		answer := fmt.Sprintf("marginal_benefit: %d - x", o.wants)
		if o.absent {
			answer = "absent: true"
		} else if m.costs != nil {
			answer = "benefit: {" + eachOption("o%d: %d", o.values) + "}"
		}
		lines = append(lines, fmt.Sprintf("- {name: m%d, votes: %s, cost_share: %d, %s}", i, o.votes.RatString(), o.share, answer))
	}
	return strings.Join(lines, "\n")
}

// votesOf adds up the votes of the owners who are present, and meet a condition.
func (m meeting) votesOf(condition func(owner) bool) *big.Rat {
	sum := new(big.Rat)
	for _, o := range m.owners {
		if !o.absent && condition(o) {
			sum.Add(sum, o.votes)
		}
	}
	return sum
}

func (m meeting) present() *big.Rat { return m.votesOf(func(owner) bool { return true }) }

func (m meeting) hasQuorum() bool {
	all := new(big.Rat)
	for _, o := range m.owners {
		all.Add(all, o.votes)
	}
	return m.present().Cmp(all.Mul(all, m.quorum)) >= 0
}

func (m meeting) shares() (total int64) {
	for _, o := range m.owners {
		total += o.share
	}
	return total
}

// preferring returns the votes of those who would rather have the option a than b, at their shares of the costs.
func (m meeting) preferring(a, b int) *big.Rat {
	return m.votesOf(func(o owner) bool {
		return (o.values[a]-o.values[b])*m.shares() > (m.costs[a]-m.costs[b])*o.share
	})
}

func (m meeting) carries(inFavour, others *big.Rat) bool {
	cast := new(big.Rat).Add(inFavour, others)
	return inFavour.Cmp(others) > 0 && (m.majority == nil || inFavour.Cmp(cast.Mul(cast, m.majority)) >= 0)
}

// decide returns the level that the bylaws choose, or -1 for a cycle.
func (m meeting) decide() int {
	if m.costs == nil {
		level := int64(5)
		for level > 0 && !m.carries(
			m.votesOf(func(o owner) bool { return o.wants >= level }), m.votesOf(func(o owner) bool { return o.wants < level })) {
			level--
		}
		return int(level)
	}
	var candidates []int
	for k := range m.costs {
		if m.majority == nil || m.carries(m.preferring(k, 0), m.preferring(0, k)) {
			candidates = append(candidates, k)
		}
	}
	if candidates == nil {
		return 0
	}
	for _, k := range candidates {
		if !slices.ContainsFunc(candidates, func(rival int) bool { return m.preferring(rival, k).Cmp(m.preferring(k, rival)) > 0 }) {
			return k
		}
	}
	return -1
}

// faultOf says what is wrong with a result of the meeting, or returns "".
func (m meeting) faultOf(r *result.Result) string {
	level := m.decide()
	switch {
	case !m.hasQuorum() && (r.Status != result.NotConverged || !strings.Contains(r.Reason, "quorum")):
		return "there is no quorum"
	case !m.hasQuorum():
		return ""
	case level < 0 && (r.Status != result.NotConverged || !strings.Contains(r.Reason, "cycle")):
		return "there is a cycle"
	case level < 0:
		return m.faultOfCounts(r.Counts, 0)
	case r.Status != result.Converged || math.Abs(r.Level-float64(level)) > accuracy:
		return fmt.Sprint("the level should be ", level)
	case r.Agents.Len() != len(m.owners) || len(r.Unbilled) > 0:
		return "every owner should have a bill, and none should be undelivered"
	}
	for i, o := range m.owners {
		a := r.Agents.At(i)
		if a.Name != fmt.Sprint("m", i) || slices.Contains(r.Absent, a.Name) != o.absent {
			return a.Name + " is out of place, or wrongly absent or present"
		}
		if math.Abs(a.Contribution-r.Cost*float64(o.share)/float64(m.shares())) > rounding*r.Cost {
			return a.Name + " does not pay its share"
		}
	}
	return m.faultOfCounts(r.Counts, level)
}

func (m meeting) faultOfCounts(counts []result.Count, winner int) string {
	var pairs [][2]int
	for k := 1; k < len(m.costs); k++ {
		pairs = append(pairs, [2]int{k, 0})
	}
	for k := 1; k < len(m.costs); k++ {
		if winner > 0 && k != winner {
			pairs = append(pairs, [2]int{winner, k})
		}
	}
	if len(counts) != len(pairs) {
		return fmt.Sprintf("there should be %d counts", len(pairs))
	}
	names := []string{"none", "o1", "o2", "o3", "o4"}
	is := func(got float64, exact *big.Rat) bool {
		want, _ := exact.Float64()
		return math.Abs(got-want) <= rounding*want
	}
	for i, c := range counts {
		a, b := pairs[i][0], pairs[i][1]
		neither := m.present()
		neither.Sub(neither, m.preferring(a, b)).Sub(neither, m.preferring(b, a))
		isRight := is(c.For, m.preferring(a, b)) && is(c.Against, m.preferring(b, a)) && is(c.Neither, neither)
		if c.Option != names[a] || c.Versus != names[b] || !isRight {
			return fmt.Sprintf("the count %+v is wrong", c)
		}
	}
	return ""
}

func TestVotesFollowTheBylawsInExactFractions(t *testing.T) {
	t.Parallel()
	var runner simulate.Runner
	defer runner.Close()
	path := filepath.Join(t.TempDir(), "meeting.yaml")
	for seed := *first; seed < *first+*seeds; seed++ {
		m := drawMeeting(seed)
		parties, err := prepare(t, path, m.String())
		if err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, m)
		}
		r := runner.Run(t.Context(), parties, simulate.Curves)
		if fault := m.faultOf(r); fault != "" {
			t.Errorf("seed %d: %s; got %s %s %+v\n%s", seed, fault, r.Status, r.Reason, r.Allocation, m)
		}
	}
}
