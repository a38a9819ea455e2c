package utility

import (
	"strings"
	"sync"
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

func newKind(text string) (*kind, *Error) {
	for _, family := range families {
		if strings.EqualFold(text, family.text) {
			return family, nil
		}
	}
	return nil, refuse("utility", "%q is not a family", text)
}

func (k *kind) parameterNames() []string {
	names := make([]string, len(k.params))
	for i, p := range k.params {
		names[i] = p.name
	}
	return names
}
