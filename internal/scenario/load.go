package scenario

import "errors"

type group struct{}

// Source describes one entry under agents.
type Source struct{}

func (Source) String() string { return "" }

// Load reads the scenario at path.
func Load(path string, o Options) (*Scenario, error) { return nil, errors.ErrUnsupported }

// Agent fills in the agent at position i of the roster.
func (s *Scenario) Agent(i int, into *Agent) {}

// Fault returns an error that names the place of agent i's field.
func (s *Scenario) Fault(i int, field, reason string) error { return errors.New(reason) }
