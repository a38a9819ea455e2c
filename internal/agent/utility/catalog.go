package utility

import (
	"cmp"
	"errors"
	"strings"
	"sync"

	"publicgood/internal/economy"
	"publicgood/internal/formula"
	"publicgood/internal/spelling"
	"publicgood/internal/text"
)

var families = []*kind{logFamily, cobbDouglasFamily, cesFamily, quadraticFamily}

// Catalog resolves the text of a preference, parsing each distinct formula once.
// It is safe for concurrent use, as are the populations built from it.
type Catalog struct {
	mu    sync.Mutex
	kinds map[kindKey]*kind
}

// kindKey is all of a preference but its figures.
type kindKey struct {
	statement economy.Statement
	text      string
	names     string // those of a mapping, or a formula's aliases that are parameters, each ended by separator
	length    int    // of a list or a mapping
}

const separator = "\x00"

func keyOf(p economy.Preference) kindKey {
	key := kindKey{statement: cmp.Or(p.Statement, economy.ByUtility), text: p.Text}
	if key.text == "" && key.statement != economy.ByUtility {
		key.length = len(p.Values)
		if len(p.Names) > 0 {
			key.names = strings.Join(p.Names, separator) + separator
		}
	}
	return key
}

// clone lets go of the table that the text may be a part of.
func (k kindKey) clone() kindKey {
	k.text = strings.Clone(k.text)
	return k
}

func (k kindKey) nameList() []string {
	names := strings.Split(k.names, separator)
	return names[:len(names)-1]
}

// NewCatalog returns a catalog that knows the built-in families.
func NewCatalog() *Catalog {
	return &Catalog{kinds: make(map[kindKey]*kind)}
}

// ParametersOf returns the names of the parameters that a family or formula takes.
// Names such as Q, which mean a variable unless they have a value, come last. Its
// error is an *Error.
func (c *Catalog) ParametersOf(statement economy.Statement, text string) ([]string, error) {
	k, err := c.lookUp(kindKey{statement: statement, text: text})
	if err != nil {
		return nil, err
	}
	return append(k.parameterNames(), k.aliases...), nil
}

func (c *Catalog) lookUp(key kindKey) (*kind, *Error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if k, ok := c.kinds[key]; ok {
		return k, nil
	}
	key = key.clone()
	k, err := newKind(key)
	if err != nil {
		return nil, err
	}
	c.kinds[key] = k
	return k, nil
}

func newKind(key kindKey) (*kind, *Error) {
	source := strings.TrimSpace(key.text)
	switch {
	case key.statement == economy.ByUtility:
		return newUtility(source, key.nameList())
	case source == "":
		return newList(key.statement, key.length, key.nameList())
	}
	k, err := compile(key.statement, source, key.nameList())
	switch {
	case err != nil:
		return nil, unparsed(key.statement, source, err)
	case k.formula.Role() == formula.Benefit:
		k.form = money{benefit{}}
	case k.formula.Role() == formula.MarginalBenefit:
		k.form = money{marginalBenefit{}}
	default:
		k.form = money{demandCurve{}}
	}
	return k, nil
}

func newUtility(utility string, given []string) (*kind, *Error) {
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

	k, err := compile(economy.ByUtility, utility, given)
	if err == nil && k.formula.Varies() {
		if !k.formula.UsesMoney() {
			return nil, ignoresPayment(text.Quote(utility))
		}
		k.form = &generalUtility{formula: k.formula, text: text.Quote(utility)}
		return k, nil
	}
	// Words without arithmetic were probably meant as a family's name.
	if err != nil && strings.ContainsAny(utility, "()+*/^=0123456789") {
		return nil, unparsed(economy.ByUtility, utility, err)
	}
	return nil, refuse("utility", "%s is neither a family (%s) nor a formula in x, t or y%s",
		text.Quote(utility), strings.Join(names, ", "), suggest(utility, names))
}

// compile returns the kind of a formula, still without its form.
func compile(statement economy.Statement, source string, given []string) (*kind, error) {
	f, err := formula.Parse(formula.Role(statement), source, given...)
	if err != nil {
		return nil, err
	}
	k := &kind{statement: statement, text: source, formula: f, aliases: f.Aliases()}
	for _, name := range f.Parameters() {
		k.params = append(k.params, parameter{name: name})
	}
	return k, nil
}

func unparsed(statement economy.Statement, source string, err error) *Error {
	hint := ""
	if unknown, ok := errors.AsType[*formula.UnknownFunctionError](err); ok {
		hint = suggest(unknown.Name, formula.Functions())
	}
	return refuse(statement, "%s does not parse: %v%s", text.Quote(source), err, hint)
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
	if near := spelling.Nearest(word, candidates); near != "" && near != word {
		return " (did you mean " + near + "?)"
	}
	return ""
}
