package enroll

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"publicgood/internal/messages"
)

const (
	ledgerFormat = 1

	ledgerFile  = "enrolment.json"
	configFile  = "bus.conf"
	plannerFile = "planner.creds"
	agentsDir   = "agents"
	hostsDir    = "hosts"
)

// ledger records what was issued. Its secret yields every key of the enrolment.
type ledger struct {
	Format   int    `json:"format"`
	Scenario string `json:"scenario"`
	Secret   secret `json:"secret"`

	Bus          busSettings `json:"bus"`
	Shards       int         `json:"shards,omitempty"`
	NoAgentFiles bool        `json:"no_agent_files,omitempty"`

	Planner     *holder                       `json:"planner"`
	Agents      map[messages.Identity]*holder `json:"agents"`
	Hosts       map[string]*holder            `json:"hosts"`
	RevokedKeys []string                      `json:"revoked_keys,omitempty"`

	// Tokens are the JWTs as last signed. They carry the time of signing, so
	// keeping them keeps bus.conf the same until its meaning changes.
	Tokens map[string]string `json:"tokens"`
}

// holder is somebody who has, or had, a credentials file.
type holder struct {
	Name     string              `json:"name,omitempty"` // for people; JSON cannot keep every name intact
	File     string              `json:"file"`
	Identity messages.Identity   `json:"identity,omitempty"` // empty for the planner
	Members  []messages.Identity `json:"members,omitempty"`  // of a named host
	Serial   string              `json:"serial,omitempty"`   // picks its key; empty while it has none
	Revoked  bool                `json:"revoked,omitempty"`  // by name, and so until reissued by name
}

func readLedger(root *os.Root, scenario string) (*ledger, error) {
	contents, err := root.ReadFile(ledgerFile)
	if errors.Is(err, fs.ErrNotExist) {
		return newLedger(root, scenario)
	}
	if err != nil {
		return nil, err
	}
	var l ledger
	err = json.Unmarshal(contents, &l)
	switch {
	case l.Format > ledgerFormat:
		return nil, fmt.Errorf("%s has format %d, from a later release; this one reads format %d", ledgerFile, l.Format, ledgerFormat)
	case err != nil || !l.whole():
		return nil, fmt.Errorf("%s is damaged: restore it, or enrol afresh into another folder", ledgerFile)
	case l.Scenario != string([]rune(scenario)): // as JSON keeps it
		return nil, fmt.Errorf("it holds the enrolment of %q, not of %q: each scenario needs a folder of its own", l.Scenario, scenario)
	}
	l.Scenario = scenario
	return &l, nil
}

func newLedger(root *os.Root, scenario string) (*ledger, error) {
	for _, file := range []string{configFile, plannerFile} {
		if _, err := root.Lstat(file); err == nil {
			return nil, fmt.Errorf("it holds a %s but no %s: restore that, or choose another folder", file, ledgerFile)
		}
	}
	return &ledger{
		Format:   ledgerFormat,
		Scenario: scenario,
		Secret:   newSecret(),
		Planner:  &holder{File: plannerFile},
		Agents:   map[messages.Identity]*holder{},
		Hosts:    map[string]*holder{},
		Tokens:   map[string]string{},
	}, nil
}

func (l *ledger) whole() bool {
	if l.Format != ledgerFormat || len(l.Secret) != secretBytes || l.Agents == nil || l.Hosts == nil || l.Tokens == nil {
		return false
	}
	for _, h := range l.holders() {
		// An identity goes into permissions, so it must never hold a wildcard.
		if h == nil || h.File == "" || h != l.Planner && !h.Identity.Valid() {
			return false
		}
	}
	return true
}

func (l *ledger) holders() []*holder {
	all := append(make([]*holder, 0, 1+len(l.Agents)+len(l.Hosts)), l.Planner)
	for _, h := range l.Agents {
		all = append(all, h)
	}
	for _, h := range l.Hosts {
		all = append(all, h)
	}
	return all
}

// issue gives h a key unless it has one.
func (h *holder) issue() {
	if h.Serial == "" {
		h.Serial = rand.Text()
	}
}

// withdraw revokes h's key, if it has one. A key is never used again.
func (l *ledger) withdraw(h *holder, report *Report) {
	if h.Serial != "" {
		l.RevokedKeys = append(l.RevokedKeys, l.Secret.user(h.Serial).public)
		h.Serial = ""
		report.Revoked = append(report.Revoked, h.File)
	}
}
