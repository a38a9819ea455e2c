package utility

import (
	"cmp"
	"strings"
	"sync"

	"publicgood/internal/economy"
	"publicgood/internal/formula"
)

// Catalog resolves the text of a preference, parsing each distinct formula once.
// It is safe for concurrent use, as are the populations built from it.
type Catalog struct {
	mu        sync.Mutex
	templates map[templateKey]*template
}

// NewCatalog returns a catalog that knows the built-in families.
func NewCatalog() *Catalog {
	return &Catalog{templates: make(map[templateKey]*template)}
}

// ParametersOf returns the names of the parameters that a family or formula takes.
// Names such as Q, which mean a variable unless they have a value, come last. Its
// error is an *Error.
func (c *Catalog) ParametersOf(statement economy.Statement, text string, letters formula.Letters) ([]string, error) {
	t, err := c.lookUp(templateKey{statement: statement, text: text, letters: letters})
	if err != nil {
		return nil, err
	}
	return append(t.parameterNames(), t.aliases...), nil
}

// lookUp returns the template for a key. It parses the preference when it first meets the key.
func (c *Catalog) lookUp(key templateKey) (*template, *Error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if t, ok := c.templates[key]; ok {
		return t, nil
	}
	key = key.clone()
	t, err := newTemplate(key)
	if err != nil {
		return nil, err
	}
	c.templates[key] = t
	return t, nil
}

// templateKey identifies a template. It holds everything about a preference except its figures.
type templateKey struct {
	statement economy.Statement
	text      string
	letters   formula.Letters
	// names holds the options that are given a value, or the aliases that a formula takes as parameters.
	// Each name is ended by separator, because the key of a map cannot hold a slice.
	names  string
	length int // the number of values, if the preference is a list and not a text
}

const separator = "\x00"

// keyOf returns the key under which agents share a parsed preference. A family or a formula is identified by its
// text. A list of values has no text, so its length and any names of options identify it. For a formula, the key
// names no aliases such as Q yet, since only parsing reveals them.
func keyOf(p economy.Preference) templateKey {
	key := templateKey{statement: cmp.Or(p.Statement, economy.ByUtility), text: p.Text, letters: p.Letters}
	if isList := key.text == "" && key.statement != economy.ByUtility; isList {
		key.length = len(p.Values)
		if len(p.Names) > 0 {
			key.names = strings.Join(p.Names, separator) + separator
		}
	}
	return key
}

// clone returns the key with its own copy of the text. The original may be a
// substring of a whole input file, which a stored key would keep in memory.
func (k templateKey) clone() templateKey {
	k.text = strings.Clone(k.text)
	return k
}

// nameList returns the key's names as a slice.
func (k templateKey) nameList() []string {
	names := strings.Split(k.names, separator)
	return names[:len(names)-1] // nothing follows the last separator
}
