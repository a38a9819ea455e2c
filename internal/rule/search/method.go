package search

import (
	"publicgood/internal/economy"
	"publicgood/internal/rule/checkpoint"
)

// Method is an iteration that a script can hand its rounds to. Its checkpoint holds its own fields,
// and not the replies so far. That suits a method with very many rounds, or with a reply from
// each agent in every round. Any other rule needs only a Script.
type Method interface {
	// Question returns what to ask in the next round.
	Question() economy.Question

	// These do what the methods of Search with the same names do.
	Observe(replies economy.Replies, fresh bool) error
	Progress() Progress
	Done() bool
	Conclude()
	Solution() Solution

	// Rounds returns how many rounds the method has observed.
	Rounds() int
	// Transcribe writes every field of the method to a checkpoint, or reads every field from one.
	Transcribe(c *checkpoint.Codec)
}

// Run plays the rounds of a method until it is done, starting where the checkpoint left it, and
// returns its solution. The tag marks the method's checkpoints. Any question before Run must have
// few enough rows for a checkpoint to hold its replies.
func (d *Dialogue) Run(tag checkpoint.Tag, m Method) Solution {
	d.Restore(tag, m.Transcribe)
	d.record.TrackMethod(tag, m.Transcribe)
	for d.Show(m.Progress()); !m.Done(); d.Show(m.Progress()) {
		observed := d.askHosts(Query{Question: m.Question(), Purpose: Round})
		if !observed.answered {
			m.Conclude()
		} else if err := m.Observe(observed.replies, observed.fresh); err != nil {
			d.Fail(err)
		}
		d.stale = !observed.fresh
	}
	d.rounds += m.Rounds()
	d.record.ReleaseMethod()
	return m.Solution()
}

// Restore has transcribe read a method's fields, if the search resumes from a
// checkpoint that holds any. The script fails if they are damaged or have another tag.
func (d *Dialogue) Restore(tag checkpoint.Tag, transcribe func(*checkpoint.Codec)) {
	if err := d.record.RestoreMethod(tag, transcribe); err != nil {
		d.Fail(err)
	}
}
