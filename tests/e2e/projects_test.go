//go:build unix

package e2e_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

// generatedElection writes a Pabulib file that is shaped like a large district's. The projects cost five times the
// budget together, and their costs and their appeal differ widely. A ballot has up to 15 projects, and a voter
// favours those of their own neighbourhood. The budget is 400 for each voter, whatever their number.
func generatedElection(t testing.TB, voters, projects int) string {
	const neighbourhoods, homeFavour, longestBallot = 6, 5, 15
	random, budget := rand.New(rand.NewPCG(1, 1)), 400*voters
	sizes, appeals, allSizes := make([]float64, projects), make([]float64, projects), 0.0
	for j := range projects {
		sizes[j], appeals[j] = math.Exp(1.4*random.NormFloat64()), math.Exp(0.8*random.NormFloat64())
		allSizes += sizes[j]
	}
	var file strings.Builder
	fmt.Fprintf(&file, "META\nkey;value\nnum_projects;%d\nnum_votes;%d\nbudget;%d\nvote_type;approval\nrule;greedy\n"+
		"PROJECTS\nproject_id;cost\n", projects, voters, budget)
	var urns [neighbourhoods][]int // A voter draws projects from the urn of their neighbourhood.
	for j := range projects {
		fmt.Fprintf(&file, "%d;%.0f\n", j+1, math.Ceil(5*float64(budget)*sizes[j]/allSizes))
		for home := range urns {
			tickets := 10 * appeals[j]
			if j%neighbourhoods == home {
				tickets *= homeFavour
			}
			urns[home] = append(urns[home], slices.Repeat([]int{j + 1}, int(math.Ceil(tickets)))...)
		}
	}
	file.WriteString("VOTES\nvoter_id;vote;age\n")
	for i := range voters {
		urn, vote := urns[random.IntN(neighbourhoods)], []string(nil)
		for range min(longestBallot, 1+random.IntN(longestBallot+10)) {
			if id := strconv.Itoa(urn[random.IntN(len(urn))]); !slices.Contains(vote, id) {
				vote = append(vote, id)
			}
		}
		fmt.Fprintf(&file, "%d;%s;%d\n", i+1, strings.Join(vote, ","), 18+random.IntN(70))
	}
	return bustest.WriteFile(t, "district.pb", file.String())
}

func TestTheGuideToProjects(t *testing.T) {
	t.Parallel()
	follow(t, "docs/projects.md", copyOf(t, "configs", "configs"))
	wantEqual(t, "the scenario shown", blocks(readFile(t, root, "docs/projects.md"), "yaml"), []string{readFile(t, root, "configs/park.yaml")})
}

func TestAPabulibFileServesEveryCommand(t *testing.T) {
	t.Parallel()
	file, parts := generatedElection(t, 100, 12), t.TempDir()
	start(t, "planner", "check", file).exit(0)
	start(t, "planner", "compare", file).exit(0)
	start(t, "planner", "sweep", file, "--vary", "budget=20000,40000").exit(0)
	start(t, "planner", "enroll", file, "--out", t.TempDir()).exit(0)
	start(t, "planner", "split", file, "--out", parts, "--shards", "2").exit(0)

	flags := []string{"--json", "--outcome", "equal_shares", "--set", "budget=30000", "--timeout", "1m"}
	want := start(t, "planner", append([]string{"simulate", file}, flags...)...).result(result.Converged)
	wantEqual(t, "the budget", want.Election.Budget, 30000.0)

	// One host takes its shard from the whole file, and the other from its own part.
	for _, public := range []string{file, filepath.Join(parts, "planner.yaml")} {
		url := bustest.StartJetStream(t).URL()
		start(t, "agentd", file, "--shard", "1/2", "--nats", url)
		start(t, "agentd", filepath.Join(parts, "shard-2-of-2.yaml"), "--nats", url)
		got := start(t, "planner", append([]string{"run", public, "--nats", url}, flags...)...).result(result.Converged)
		wantEqual(t, "the winners", got.Election.Winners(), want.Election.Winners())
	}
}
