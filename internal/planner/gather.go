package planner

import (
	"context"
	"fmt"

	"publicgood/internal/economy"
	"publicgood/internal/planner/barrier"
	"publicgood/internal/planner/roster"
	"publicgood/internal/planner/tally"
	"publicgood/internal/rule/search"
	"publicgood/internal/scenario"
)

// gathered is a round with its replies.
type gathered struct {
	*tally.Poll
	replies economy.Replies
	fresh   bool // no old answer stands in for a silent host's
}

// gather takes the search's question to the hosts.
func (s *searcher) gather(ctx context.Context) (gathered, error) {
	query := s.search.Next()
	round, err := s.tally.Open(query)
	if err != nil {
		return gathered{}, err
	}
	policy := s.problem.Barrier
	timeout := policy.Timeout
	s.awaitsFirstAnswers = policy.OnTimeout == scenario.Reuse && query.Purpose == search.Round && !round.CanReuse()
	if s.awaitsFirstAnswers {
		timeout = policy.FirstAnswerTimeout()
	}
	err = s.barrier.Await(ctx, barrier.Asking, inRound(round, query.Purpose, len(s.checkpoint.Trace)), timeout)
	var silent []*roster.Host
	switch silence := silenceIn(err); {
	case silence == nil:
	case query.Optional:
		s.Metrics.timeouts.Inc()
		s.note("After round %d, %s did not review the answer in time. The run went on without that check, "+
			"and so may lack figures such as unit_price.", len(s.checkpoint.Trace), s.describe(silence.Hosts))
		round.GoOnWithout(silence.Hosts)
		err = nil
	case policy.OnTimeout == scenario.Reuse && round.CanReuse() && s.tally.Stale(silence.Hosts) < policy.MaxStale:
		s.Metrics.timeouts.Inc()
		silent, err = silence.Hosts, nil
		if s.problem.Terms.IsGame() { // there an old answer becomes part of the result
			s.noteReusedMoves(silent)
		}
	}
	if err != nil {
		return gathered{}, err
	}
	s.Metrics.showAgents(s.barrier.Count())
	replies, err := round.Close(silent)
	if err != nil {
		return gathered{}, final{err}
	}
	return gathered{round, replies, silent == nil}, nil
}

// describe names one or more hosts, as the subject of a sentence.
func (s *searcher) describe(hosts []*roster.Host) string {
	first := s.roster.Describe(hosts[0])
	if len(hosts) == 1 {
		return first
	}
	return fmt.Sprintf("%d hosts, among them %s,", len(hosts), first)
}
