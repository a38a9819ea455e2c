package planner

import (
	"publicgood/internal/messages"
	"publicgood/internal/planner/barrier"
	"publicgood/internal/planner/roster"
	"publicgood/internal/rule/search"
)

// numbered is a question whose pages say which round of the run they belong to. A host could not count the rounds
// itself: it cannot tell a check from a round, nor know that a round which it answered was given up.
type numbered struct {
	barrier.Request
	round int
}

// inRound numbers a question that follows so many finished rounds. A check belongs to the last of those.
func inRound(question barrier.Request, purpose search.Purpose, finished int) numbered {
	if purpose == search.Check {
		return numbered{question, finished}
	}
	return numbered{question, finished + 1}
}

// Common is the request's own, with the number of the round.
func (n numbered) Common() (messages.Message, bool) {
	page, isCommon := n.Request.Common()
	page.Round = n.round
	return page, isCommon
}

// Page is the request's own, with the number of the round.
func (n numbered) Page(h *roster.Host, offset int) messages.Message {
	page := n.Request.Page(h, offset)
	page.Round = n.round
	return page
}
