package pabulib

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/text"
)

// usedKeys are the keys of META that bear on the election. The others describe it, or limit what a voter could
// enter. Cities have counted ballots that break those limits, so we do not enforce them.
var usedKeys = []string{
	"budget", "currency", "min_project_score_threshold", "num_projects", "num_votes", "rule", "vote_type",
}

// The values of vote_type.
const (
	approval   = "approval"
	chooseOne  = "choose-1"
	cumulative = "cumulative"
	scoring    = "scoring"
	ordinal    = "ordinal"
)

var voteTypes = []string{approval, chooseOne, cumulative, scoring, ordinal}

// readMeta reads the section META. Its header, key;value, passes as one more key that is not used.
func (p *parser) readMeta(s section) error {
	rows := newRows(s)
	for rows.next() {
		if len(rows.cells) < 2 {
			return p.errorf(rows.line, "a line under META must be a key, a semicolon and a value, such as budget;1000, "+
				"and no value may go on in the next line")
		}
		key := strings.ToLower(rows.cells[0])
		value := Value{strings.Clone(strings.TrimRight(strings.Join(rows.cells[1:], ";"), ";")), rows.line}
		if earlier, isRepeated := p.meta[key]; isRepeated {
			return p.errorf(rows.line, "%s is given twice; the first is on line %d", key, earlier.Line)
		}
		if slices.Contains(usedKeys, key) {
			p.meta[key] = value
		} else if value.Text != "" {
			p.warnIfRequest(key, value)
		}
	}
	for _, key := range []string{"budget", "vote_type"} {
		if p.meta[key].Text == "" {
			return p.errorf(cmp.Or(p.meta[key].Line, s.line), "%s is missing under META", key)
		}
	}
	voteType := p.meta["vote_type"]
	if p.Votes.Type = strings.ToLower(voteType.Text); !slices.Contains(voteTypes, p.Votes.Type) {
		return p.errorf(voteType.Line, "vote_type must be one of %s (got %s)",
			strings.Join(voteTypes, ", "), text.Quote(voteType.Text))
	}
	p.Budget, p.Currency, p.MinScore = p.meta["budget"], p.meta["currency"], p.meta["min_project_score_threshold"]
	p.readRule(p.meta["rule"], s.line)
	return nil
}

// hasPoints reports whether a ballot of the file's type may give a project more than one point.
func (p *parser) hasPoints() bool { return p.Votes.Type != approval && p.Votes.Type != chooseOne }

// warnIfRequest warns about a key that we do not use, if it asks for another count than ours.
func (p *parser) warnIfRequest(key string, value Value) {
	switch number, err := strconv.ParseFloat(value.Text, 64); {
	case strings.HasPrefix(key, "budget_per_"):
		p.warnf(value.Line, "%s is ignored, so all projects compete for the one budget", text.Quote(key))
	case key == "default_score" && (err != nil || number != 0):
		p.warnf(value.Line, "default_score is ignored, so a project that a ballot does not name gets no points")
	case key == "scoring_fn" && !strings.EqualFold(value.Text, "borda"):
		p.warnf(value.Line, "scoring_fn is ignored, so a ranking without points gives k, …, 1 points to its k projects")
	}
}

// readRule chooses the nearest of our rules to the file's, and warns if the two may differ.
func (p *parser) readRule(rule Value, metaLine int) {
	name := strings.ToLower(rule.Text)
	p.Outcome, p.OnUnaffordable, p.RuleLine = economy.Greedy, economy.SkipUnaffordable, cmp.Or(rule.Line, metaLine)
	if strings.HasPrefix(name, "equalshares") {
		p.Outcome = economy.EqualShares
	}
	if name == "greedy-no-skip" || name == "greedy-custom" {
		p.OnUnaffordable = economy.StopAtUnaffordable
	}
	switch name {
	case "greedy", "greedy-threshold", "greedy-no-skip", "equalshares", "equalshares/add1":
	case "", "unknown":
		p.warnf(p.RuleLine, "the file's rule is unknown, so the default outcome is greedy")
	case "greedy-custom":
		p.warnf(p.RuleLine, "rule greedy-custom is read as greedy-no-skip; any exception in the file's comment is ignored")
	case "greedy-exclusive":
		p.warnf(p.RuleLine, "rule greedy-exclusive is read as greedy; it is ignored that some projects exclude each other")
	case "equalshares/add1-comparison":
		p.warnf(p.RuleLine, "rule %s is read as equalshares/add1; its last step, a comparison with greedy, is ignored", name)
	default:
		p.warnf(p.RuleLine, "rule %s is not one that we know, so the default outcome is %s", text.Quote(rule.Text), p.Outcome)
	}
}
