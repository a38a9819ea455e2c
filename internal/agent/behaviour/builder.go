package behaviour

import (
	"fmt"
	"slices"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/formula"
	"publicgood/internal/spelling"
	"publicgood/internal/text"
)

// A script is a behaviour without its figures, such as the formula "own + rate*(best - own)" or a list of four moves.
// Many agents share one script.
type script struct {
	text    string
	formula *formula.Formula // nil for a list
	names   []name           // in the order of the formula's parameters
	figures int              // how many each agent has: one for each parameter, or for each move of a list
	needs   Needs
}

// name is a name in a formula: one of economy.MoveWords, or else a parameter.
type name struct {
	text string
	word int // its index among the words, or -1
}

// playBest is the script of an agent that states no behaviour.
var playBest = &script{needs: Needs{Best: true}}

// scriptKey holds everything about a behaviour except its figures.
type scriptKey struct {
	key    economy.Statement
	text   string
	length int // of a list
}

// Builder collects behaviours into a Set. The zero value is ready for use.
type Builder struct {
	set     Set
	indexOf map[scriptKey]uint32
	lastKey scriptKey // consecutive agents mostly share a script, and comparing a key is faster than hashing it
	last    uint32
}

// Add takes the behaviour of the agent at a position, which must be above those before it.
// It returns an *economy.AgentError if the behaviour is at fault, and then adds nothing.
func (b *Builder) Add(position int, agent *economy.Agent) error {
	if agent.Plays.Statement == "" && agent.Starts.Statement == "" {
		return nil
	}
	r := record{firstFigure: uint32(len(b.set.figures))}
	var err *economy.AgentError
	if r.plays, err = b.add(&agent.Plays, agent.Endowment); err == nil {
		r.starts, err = b.add(&agent.Starts, agent.Endowment)
	}
	if err != nil {
		b.set.figures, err.Agent = b.set.figures[:r.firstFigure], position
		return err
	}
	b.set.agents = append(append(b.set.agents, make([]record, position-len(b.set.agents))...), r)
	return nil
}

// Build returns the set. The builder must not be used afterwards.
func (b *Builder) Build() *Set { return &b.set }

// add appends the figures of one behaviour, and returns the number by which a record knows its script.
func (b *Builder) add(stated *economy.Behaviour, endowment float64) (uint32, *economy.AgentError) {
	if stated.Statement == "" {
		return 0, nil
	}
	index, err := b.lookUp(stated)
	if err != nil {
		return 0, err
	}
	s := b.set.scripts[index-1]
	if s.formula == nil {
		b.set.figures = append(b.set.figures, stated.Values...)
		return index, nil
	}
	if s.formula.UsesEndowment() && endowment == 0 {
		return 0, refuse("endowment", "is missing, and %s needs it for w", text.Quote(s.text))
	}
	for _, n := range s.names {
		if n.word >= 0 {
			continue
		}
		at := slices.Index(stated.Names, n.text)
		if at < 0 {
			return 0, unknownName(stated, n.text)
		}
		b.set.figures = append(b.set.figures, stated.Values[at])
	}
	return index, nil
}

// lookUp returns the number of a behaviour's script, and compiles the script when it first meets it.
func (b *Builder) lookUp(stated *economy.Behaviour) (uint32, *economy.AgentError) {
	key := scriptKey{key: stated.Statement, text: stated.Text}
	if key.text == "" {
		key.length = len(stated.Values)
	}
	if key != b.lastKey {
		index, known := b.indexOf[key]
		if !known {
			s, err := compile(key)
			if err != nil {
				return 0, err
			}
			if b.indexOf == nil {
				b.indexOf = map[scriptKey]uint32{}
			}
			b.set.scripts = append(b.set.scripts, s)
			index = uint32(len(b.set.scripts))
			b.indexOf[key] = index
		}
		b.lastKey, b.last = key, index
	}
	return b.last, nil
}

// compile turns the text of a behaviour into a script.
func compile(key scriptKey) (*script, *economy.AgentError) {
	s := &script{text: key.text, figures: key.length, needs: Needs{Key: key.key}}
	switch {
	case key.text == "" && key.length == 0:
		return nil, refuse(key.key, "has no move")
	case key.text == "":
		return s, nil
	case key.text == economy.Person:
		return nil, refuse(key.key, "is %s, and only `planner ask` can ask people; give a formula or a list of moves", economy.Person)
	}
	var err error
	if s.formula, err = formula.Parse(formula.Move, key.text); err != nil {
		return nil, refuse(key.key, "%s does not parse: %v", text.Quote(key.text), err)
	}
	for _, parameter := range s.formula.Parameters() {
		word := slices.Index(economy.MoveWords(), parameter)
		if s.names = append(s.names, name{parameter, word}); word < 0 {
			s.figures++
		}
		s.needs.Best = s.needs.Best || parameter == "best"
		s.needs.Noise = s.needs.Noise || parameter == "noise"
	}
	return s, nil
}

// unknownName explains that a formula has a name which is no word, and which has no value.
func unknownName(stated *economy.Behaviour, unknown string) *economy.AgentError {
	words := economy.MoveWords()
	hint := spelling.Hint(unknown, slices.Concat(words, stated.Names))
	return refuse(stated.Statement, "%s has the unknown name %s%s: give it a value under params, or use only %s and the endowment w",
		text.Quote(stated.Text), unknown, hint, strings.Join(words, ", "))
}

// refuse returns an error about a field of the user's input. The caller fills in its Agent.
func refuse(field economy.Statement, format string, args ...any) *economy.AgentError {
	return &economy.AgentError{Field: string(field), Reason: fmt.Sprintf(format, args...)}
}
