package utility

import (
	"errors"
	"strings"
	"sync"

	"publicgood/internal/formula"
	"publicgood/internal/text"
)

var families = []*kind{logFamily, cobbDouglasFamily, cesFamily, quadraticFamily}

// Catalog resolves the text of a utility, parsing each distinct formula once.
// It is safe for concurrent use, as are the populations built from it.
type Catalog struct {
	mu    sync.Mutex
	kinds map[string]*kind
}

// NewCatalog returns a catalog that knows the built-in families.
func NewCatalog() *Catalog {
	return &Catalog{kinds: make(map[string]*kind)}
}

// Parameters returns the names of the parameters that a family or formula
// takes. Its error is an *Error.
func (c *Catalog) Parameters(utility string) ([]string, error) {
	k, err := c.lookUp(utility)
	if err != nil {
		return nil, err
	}
	return k.parameterNames(), nil
}

func (c *Catalog) lookUp(utility string) (*kind, *Error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if k, ok := c.kinds[utility]; ok {
		return k, nil
	}
	k, err := newKind(strings.TrimSpace(utility))
	if err != nil {
		return nil, err
	}
	c.kinds[strings.Clone(utility)] = k
	return k, nil
}

func newKind(utility string) (*kind, *Error) {
	var names []string
	for _, family := range families {
		if strings.EqualFold(utility, family.text) {
			return family, nil
		}
		names = append(names, family.text)
	}
	if utility == "" {
		return nil, refuse("utility", "is missing: give a formula or a family (%s)", strings.Join(names, ", "))
	}

	quoted := text.Quote(utility)
	f, err := formula.Parse(utility)
	if err == nil && f.Varies() {
		k := &kind{form: numeric{formula: f, text: quoted}, text: utility}
		for _, name := range f.Parameters() {
			k.params = append(k.params, parameter{name: name})
		}
		return k, nil
	}
	if unknown, ok := errors.AsType[*formula.UnknownFunctionError](err); ok {
		return nil, refuse("utility", "%s does not parse: %v%s", quoted, err, suggest(unknown.Name, formula.Functions()))
	}
	// Words without arithmetic were probably meant as a family's name.
	if err != nil && strings.ContainsAny(utility, "()+*/^0123456789") {
		return nil, refuse("utility", "%s does not parse: %v", quoted, err)
	}
	return nil, refuse("utility", "%s is neither a family (%s) nor a formula in x, t or y%s",
		quoted, strings.Join(names, ", "), suggest(utility, names))
}

func (k *kind) parameterNames() []string {
	names := make([]string, len(k.params))
	for i, p := range k.params {
		names[i] = p.name
	}
	return names
}

// suggest returns a hint that names the likeliest meaning of a misspelt word, if there is one.
func suggest(word string, candidates []string) string {
	if near := text.Nearest(word, candidates); near != "" && near != word {
		return " (did you mean " + near + "?)"
	}
	return ""
}
