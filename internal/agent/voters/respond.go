package voters

import (
	"fmt"
	"iter"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/spelling"
	"publicgood/internal/text"
)

// A count is a Box under accepted terms: the ballots of the voters in the run, with their projects looked up.
type count struct {
	*Box
	projects  []economy.Project
	projectOf []int     // by name: the project's index in the terms, or unknown
	copies    []float64 // by ballot: how many voters in the run cast it

	purses purses
}

// unknown stands for a name that is none of the terms' projects.
const unknown = -1

// Accept refuses the first voter in the run whose ballot names a project that the terms lack.
// A voter whose weight is 0 is not in the run, and any other counts once.
func (b *Box) Accept(terms economy.Terms, weighting economy.Weighting) (economy.Traits, error) {
	c := &count{Box: b, projects: terms.Projects, copies: make([]float64, max(len(b.ends), 1))}
	names, indexOf := make([]string, len(terms.Projects)), map[string]int{}
	for j, project := range terms.Projects {
		names[j], indexOf[project.Name] = project.Name, j
	}
	for _, name := range b.names {
		j, known := indexOf[name]
		if !known {
			j = unknown
		}
		c.projectOf = append(c.projectOf, j)
	}
	for position := range b.voters {
		if weighting.Weight(position) == 0 {
			continue
		}
		ballot := b.ballotOf(position)
		c.copies[ballot]++
		for i, end := b.span(ballot); i < end; i++ {
			if name := b.marked[i]; c.projectOf[name] == unknown {
				return economy.Traits{}, unknownProject(position, b.names[name], names)
			}
		}
	}
	b.count = c
	return economy.Traits{}, nil
}

func unknownProject(position int, name string, projects []string) error {
	var hint string
	if nearest := spelling.Nearest(name, projects); nearest != "" {
		hint = fmt.Sprintf("; did you mean %s?", text.Quote(nearest))
	}
	return faultf(position, "names %s, which is not among the planner's projects%s", text.Quote(name), hint)
}

// faultf returns a fault in the ballot of the voter at a position.
func faultf(position int, format string, args ...any) error {
	return &economy.AgentError{Agent: position, Field: "supports", Reason: fmt.Sprintf(format, args...)}
}

// Respond answers q with sums over all voters in the run, on the terms and the weighting that were last accepted.
func (b *Box) Respond(_ economy.Terms, _ economy.Weighting, q economy.Question, _, _ int) (economy.Replies, error) {
	replies := economy.NewReplies(q.Shape(), b.voters)
	switch q := q.(type) {
	case economy.Scoring:
		b.count.score(replies.Numbers)
	case economy.Shares:
		b.count.collect(q, replies)
	case economy.Market:
		b.count.bid(q, replies.Numbers)
	case economy.Funding:
		b.count.receive(q).Write(replies.Row(0))
	default:
		return economy.Replies{}, fmt.Errorf("voters cannot answer a question of type %T", q)
	}
	return replies, nil
}

// A support is a mark whose project has been looked up.
type support struct {
	project int
	points  float64
}

// ballots yields the index and the marks of each ballot that some voter in the run has cast. The loop may reorder
// the marks, and must not keep them.
func (c *count) ballots() iter.Seq2[int, []support] {
	return func(yield func(int, []support) bool) {
		var supports []support
		for ballot, copies := range c.copies {
			if copies == 0 {
				continue
			}
			supports = supports[:0]
			for i, end := c.span(ballot); i < end; i++ {
				supports = append(supports, support{c.projectOf[c.marked[i]], c.pointsAt(i)})
			}
			if !yield(ballot, supports) {
				return
			}
		}
	}
}

// score adds up each project's points.
func (c *count) score(scores []float64) {
	sums := make([]numeric.Sum, len(scores))
	for ballot, supports := range c.ballots() {
		for _, s := range supports {
			sums[s.project].Add(c.copies[ballot] * s.points)
		}
	}
	for j := range sums {
		scores[j] = sums[j].Value()
	}
}
