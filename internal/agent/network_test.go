package agent

import (
	"slices"
	"testing"

	"publicgood/internal/economy"
)

func TestTheSeedFixesTheLosses(t *testing.T) {
	group := &Group{identity: "ada", records: &economy.Records{}, network: network{conditions: conditions{loss: 0.5}}}
	lost := func(run string, seed int64) (replies []bool) {
		group.records.Seed = seed
		for range 64 {
			replies = append(replies, group.losesReply(run))
		}
		return replies
	}
	first := lost("first", 1)
	if !slices.Equal(lost("second", 1), first) || slices.Equal(lost("third", 2), first) {
		t.Error("want the same losses from one seed, and others from another")
	}
}
