package enroll

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"publicgood/internal/messages"
	"publicgood/internal/textfile"
)

const (
	enrolmentFormat = 1

	enrolmentFile = "enrolment.json"
	configFile    = "bus.conf"
	plannerFile   = "planner.creds"
	agentsDir     = "agents"
	hostsDir      = "hosts"
)

// enrolment records what was issued. Its secret yields every key of the enrolment.
type enrolment struct {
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

func readEnrolment(root *os.Root, scenario string, rename bool) (*enrolment, error) {
	contents, err := root.ReadFile(enrolmentFile)
	if errors.Is(err, fs.ErrNotExist) {
		return newEnrolment(root, scenario)
	}
	if err != nil {
		return nil, err
	}
	var e enrolment
	decoded, _ := textfile.Decode(string(contents), "") // an editor may have added a byte-order mark
	err = json.Unmarshal([]byte(decoded.Text), &e)
	switch {
	case e.Format > enrolmentFormat:
		return nil, fmt.Errorf("%s has format %d, from a later release; this one reads format %d", enrolmentFile, e.Format, enrolmentFormat)
	case err != nil || !e.whole():
		return nil, fmt.Errorf("%s is damaged: restore it, or enrol afresh into another folder", enrolmentFile)
	case e.Scenario != string([]rune(scenario)) && !rename: // as JSON keeps it
		return nil, fmt.Errorf("it holds the enrolment of %q, not of %q: each scenario needs a folder of its own, unless --rename moves this one", e.Scenario, scenario)
	}
	e.Scenario = scenario
	return &e, nil
}

func newEnrolment(root *os.Root, scenario string) (*enrolment, error) {
	for _, file := range []string{configFile, plannerFile} {
		if _, err := root.Lstat(file); err == nil {
			return nil, fmt.Errorf("it holds a %s but no %s: restore that, or choose another folder", file, enrolmentFile)
		}
	}
	return &enrolment{
		Format:   enrolmentFormat,
		Scenario: scenario,
		Secret:   newSecret(),
		Planner:  &holder{File: plannerFile},
		Agents:   map[messages.Identity]*holder{},
		Hosts:    map[string]*holder{},
		Tokens:   map[string]string{},
	}, nil
}

func (e *enrolment) whole() bool {
	if e.Format != enrolmentFormat || len(e.Secret) != secretBytes || e.Agents == nil || e.Hosts == nil || e.Tokens == nil {
		return false
	}
	for _, h := range e.holders() {
		// An identity goes into permissions, so it must never hold a wildcard.
		if h == nil || h.File == "" || h != e.Planner && !h.Identity.Valid() {
			return false
		}
	}
	return true
}

func (e *enrolment) holders() []*holder {
	all := append(make([]*holder, 0, 1+len(e.Agents)+len(e.Hosts)), e.Planner)
	for _, h := range e.Agents {
		all = append(all, h)
	}
	for _, h := range e.Hosts {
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
func (e *enrolment) withdraw(h *holder, report *Report) {
	if h.Serial != "" {
		e.RevokedKeys = append(e.RevokedKeys, e.Secret.user(h.Serial).public)
		h.Serial = ""
		report.Revoked = append(report.Revoked, h.File)
	}
}
