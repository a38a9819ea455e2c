package scenario

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"publicgood/internal/economy"
	"publicgood/internal/text"
)

// side is where a table's rows may state their true preference, or their claims.
type side struct {
	stated *preference // the entry's, for a row that states none
	places []place
	listed []float64 // the current row's list, if it is in one cell
}

// place is the columns in which a row may state a preference in one way.
type place struct {
	statement economy.Statement
	form      form // asFormula is one column, whose cells may hold a number or a list too
	columns   []int
	options   []string // for each column
}

// rowForm is all of a row's preference but its numbers. The zero value stands for the entry's.
type rowForm struct {
	place  *place
	form   form
	text   string
	length int  // of a list
	zero   bool // of a number
}

func (t *tableLoader) findSides() {
	stated := &t.entry.stated
	t.sides = [2]side{{stated: &stated.truth}, {stated: &stated.claims}}
	for i := range t.sides {
		t.sides[i].places = t.findPlaces(t.sides[i].stated)
	}
	if truth := &t.sides[0]; len(truth.places) == 0 && stated.truth.statement == "" && !t.options.UtilityOptional {
		truth.places = t.guessOptions()
	}
}

func (t *tableLoader) findPlaces(stated *preference) []place {
	var places []place
	for _, statement := range economy.Statements() {
		key := stated.prefix + string(statement)
		if key != "utility" && stated.prefix == "" && t.allHaveUtility(places) {
			return places // the first release ignored all other columns
		}
		// In `benefit: benefit*sqrt(x)`, the column of that name is the parameter.
		if key == "utility" || t.has(key) && !slices.Contains(t.parameters(*stated).names, key) {
			places = t.addPlace(places, place{statement: statement, form: asFormula}, key)
		}
		units := place{statement: statement, form: asList}
		var keys []string
		for statement != economy.ByUtility && statement != economy.ByDemand && t.has(unitKey(key, len(keys))) {
			keys = append(keys, unitKey(key, len(keys)))
		}
		places = t.addPlace(places, units, keys...)
	}

	options := place{statement: economy.ByBenefit, form: asOptions, options: t.knownOptions(stated)}
	for _, name := range options.options {
		options.columns = append(options.columns, t.findPart(stated.prefix, "benefit.", name, options.options))
	}
	if slices.ContainsFunc(options.columns, func(column int) bool { return column >= 0 }) {
		places = append(places, options)
	}
	return places
}

// allHaveUtility reports whether every row has a utility: the entry's, a program's, or its own in the first place.
func (t *tableLoader) allHaveUtility(places []place) bool {
	if t.entry.stated.truth.statement == economy.ByUtility || t.options.UtilityOptional {
		return true
	}
	if len(places) == 0 || places[0].statement != economy.ByUtility {
		return false
	}
	for row := range t.table.Len() {
		if cell, _ := t.table.Text(row, places[0].columns[0]); cell == "" {
			return false
		}
	}
	return true
}

// addPlace adds a place, if the table has its columns.
func (t *tableLoader) addPlace(places []place, p place, keys ...string) []place {
	for _, key := range keys {
		p.columns = append(p.columns, t.find(key))
	}
	if len(keys) == 0 || slices.Contains(p.columns, -1) {
		return places
	}
	return append(places, p)
}

// unitKey is the key of the column for a list's item, counted from 0.
func unitKey(key string, item int) string { return key + "_" + strconv.Itoa(item+1) }

// knownOptions are the scenario's, or in an agent's own file those that the entry or its columns name.
func (t *tableLoader) knownOptions(stated *preference) []string {
	names := optionNames(t.scenario.Terms.Options)
	if names != nil || t.options.View != Private {
		return names
	}
	for _, s := range stated.slots {
		if stated.form == asOptions {
			names = append(names, s.name)
		}
	}
	for _, key := range slices.Concat(t.renamed.keys(), t.table.Header) {
		if name, found := strings.CutPrefix(key, stated.prefix+"benefit."); found && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// guessOptions serves an agent's own file that has neither the options nor another preference.
// It takes each further column of numbers for an option, which the host judges by the planner's terms.
func (t *tableLoader) guessOptions() []place {
	if t.options.View != Private || len(t.scenario.Terms.Options) > 0 || len(t.entry.stated.truth.params) > 0 {
		return nil
	}
	p := place{statement: economy.ByBenefit, form: asOptions}
	keys := t.renamed.keys()
	for column, header := range t.table.Header {
		if _, numeric, _ := t.table.Numbers(column).At(0); numeric && header != "" && !t.renamedFrom(column) && !t.isUsed(column) {
			keys = append(keys, header)
		}
	}
	for _, key := range keys {
		if !slices.Contains(figureFields, key) {
			p.options, p.columns = append(p.options, NormalName(key)), append(p.columns, t.find(key))
		}
	}
	if p.options == nil {
		return nil
	}
	return []place{p}
}

// modelAt returns the model of a row, and makes it on first sight.
func (t *tableLoader) modelAt(row int, name string) int32 {
	forms := [2]rowForm{t.formAt(&t.sides[0], row, name), t.formAt(&t.sides[1], row, name)}
	if len(t.models) > 0 && forms == t.firstForms { // most tables have one model
		return 0
	}
	if index, known := t.modelIndex[forms]; known {
		return index
	}
	forms[0].text, forms[1].text = strings.Clone(forms[0].text), strings.Clone(forms[1].text) // so that the table can be freed

	truth, claims := t.preferenceOf(forms[0], t.entry.stated.truth, row, name), t.preferenceOf(forms[1], t.entry.stated.claims, row, name)
	switch places := t.sides[0].places; {
	case truth.statement != "" || t.options.UtilityOptional:
	case len(places) == 0:
		t.failLacking("utility", "; "+preferenceHint+", or a column for each option")
	default:
		t.failCell(row, slices.Max(places[0].columns), name, string(places[0].statement)+" is empty")
	}
	m := t.bind(truth, claims, t.findParam)
	for _, p := range []preference{m.truth, m.claims} {
		if fault := t.formulaFault(p); fault != "" && p.column >= 0 {
			t.failCell(row, p.column, name, fault)
		} else if fault != "" {
			t.failf(p.line, "%s", fault)
		}
		if doubt := doubtOfPoint(p.text); doubt != "" && p.column >= 0 && !t.doubtedPoint {
			t.doubtedPoint = true
			t.warnings = append(t.warnings, fmt.Sprintf("%s: %s %s", t.rows.locator.Place(row, p.column), p.field(), doubt))
		}
		t.requireOptions(p)
	}
	if len(t.sides[0].places)+len(t.sides[1].places) == 0 || t.options.ParametersOf == nil {
		t.addStrays(&m) // where rows differ, checkAllUsed judges them
	}
	if len(t.models) == 0 {
		t.firstForms = forms
	}
	t.modelIndex[forms] = int32(len(t.models))
	t.models = append(t.models, m)
	return t.modelIndex[forms]
}

// formAt finds the one place that a row has filled.
func (t *tableLoader) formAt(s *side, row int, name string) rowForm {
	var found rowForm
	s.listed = s.listed[:0]
	for k := range s.places {
		p := &s.places[k]
		cell, length := t.lastFilled(s, p, row, name)
		switch {
		case length == 0:
		case found.place != nil:
			t.failCell(row, p.columns[length-1], name, fmt.Sprintf("%s cannot stand beside %s, since both state the preference; keep one",
				text.Quote(t.table.Header[p.columns[length-1]]), text.Quote(t.table.Header[slices.Max(found.place.columns)])))
		case p.statement == economy.ByUtility:
			return rowForm{place: p, text: cell}
		case p.form == asFormula:
			found = t.cellForm(s, p, row, name, cell)
		case p.form == asList:
			found = rowForm{place: p, form: asList, length: length}
		default:
			found = rowForm{place: p, form: asOptions}
		}
	}
	if found.place == nil && len(s.places) > 0 && s.stated.prefix == "" {
		t.noteEmpty(row, slices.Max(s.places[0].columns))
	}
	return found
}

// lastFilled returns the last of a place's cells that is not empty, and its position from 1.
func (t *tableLoader) lastFilled(s *side, p *place, row int, name string) (cell string, position int) {
	for k, column := range slices.Backward(p.columns) {
		if column < 0 {
			continue
		}
		cell, err := t.table.Text(row, column)
		if err != nil {
			t.failCell(row, column, name, s.stated.prefix+string(p.statement)+" "+err.Error())
		}
		if cell != "" {
			return cell, k + 1
		}
	}
	return "", 0
}

// cellForm tells whether a cell in money holds a number, a list or a formula.
func (t *tableLoader) cellForm(s *side, p *place, row int, name, cell string) rowForm {
	column, field := p.columns[0], s.stated.prefix+string(p.statement)
	if t.table.IsNumber(row, column) && !looksLikeFormula(cell) {
		return rowForm{place: p, form: asNumber, zero: p.statement == economy.ByBenefit && t.cell(row, column, name, field, anyNumber) == 0}
	}
	if items := splitList(cell); items != nil && p.statement != economy.ByDemand {
		for _, item := range items {
			v, err := readNumber(item)
			if err != nil {
				t.failCell(row, column, name, fmt.Sprintf("%s is a list, and an item %v", field, err))
			}
			s.listed = append(s.listed, v)
		}
		return rowForm{place: p, form: asList, length: len(items)}
	}
	if !strings.ContainsFunc(cell, unicode.IsLetter) && !strings.ContainsAny(cell, "*/+^(") || noFormula.MatchString(cell) {
		t.failCell(row, column, name, fmt.Sprintf("%s must be a number, a formula or a list such as 7; 6; 5 (got %s)", field, text.Quote(cell)))
	}
	return rowForm{place: p, text: cell}
}

// noFormula matches what would pass for a division: a date, and n/a.
var noFormula = regexp.MustCompile(`^\d+/\d+/\d+|^0\d/\d+$|^#?(?i:n/a)$`)

// splitList returns the items of "7; 6; 5", "7, 6, 5" or "[7]", and nil for a formula.
func splitList(cell string) []string {
	inner := strings.TrimSuffix(strings.TrimPrefix(cell, "["), "]")
	separator := ", "
	if strings.Contains(inner, ";") {
		separator = ";"
	} else if inner != cell && !strings.Contains(inner, separator) {
		separator = ","
	}
	if strings.Contains(cell, "(") || inner == cell && !strings.Contains(cell, separator) {
		return nil
	}
	return strings.Split(strings.TrimRight(inner, "; "), separator)
}

// preferenceOf lays a row's form over what the entry states.
func (t *tableLoader) preferenceOf(f rowForm, stated preference, row int, name string) preference {
	if f.place == nil {
		return stated
	}
	columns := f.place.columns
	p := stated
	p.statement, p.form, p.text, p.slots, p.column = f.place.statement, f.form, f.text, nil, slices.Max(columns)
	switch f.form {
	case asFormula:
	case asNumber:
		p.slots = []slot{{name: numberName, field: p.field(), column: p.column}}
		if reason := t.placeNumber(&p, f.zero); reason != "" {
			t.failCell(row, p.column, name, p.field()+" "+reason)
		}
	case asList:
		for k := range f.length {
			p.slots = append(p.slots, slot{field: fmt.Sprintf("%s.%d", p.field(), k+1), column: columns[min(k, len(columns)-1)]})
		}
	case asOptions:
		for k, option := range f.place.options {
			s, given := slotNamed(stated.slots, option)
			s.field, s.column = p.field()+"."+option, columns[k]
			if s.column < 0 && !given {
				t.failLacking(option, "")
			}
			p.slots = append(p.slots, s)
		}
	}
	return p
}
