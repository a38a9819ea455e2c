package scenario

import (
	"fmt"
	"slices"

	"publicgood/internal/formula"
	"publicgood/internal/text"
)

// letters reads the names that the scenario's formulas have for the level and for money, and refuses a clash.
func (r *reader) letters(f field) formula.Letters {
	m := r.mapping(f, "letters.")
	r.refuseUnknownKeys(m, letterKeys)
	level, money := m.get("level"), m.get("money")
	letters := formula.Letters{Level: r.letter(level), Money: r.letter(money)}
	switch {
	case letters.ForLevel() != letters.ForMoney():
	case level.given() && money.given():
		r.failf(money.at, "letters.level and letters.money are both %s; give each its own letter", letters.Money)
	case money.given():
		r.failf(money.at, "letters.money is x, which stands for the level too; give the level another letter, "+
			"as in `letters: {level: G, money: x}`")
	default:
		r.failf(level.at, "letters.level is y, which stands for money too; give money another letter, "+
			"as in `letters: {level: y, money: x}`")
	}
	return letters
}

// letter reads one of the letters. It returns "" if the field is left out or refused.
func (r *reader) letter(f field) string {
	if !f.given() {
		return ""
	}
	name := r.text(f, "")
	if err := formula.CheckLetter(name); err != nil {
		r.failf(f.at, "%s %s %v", f.name, text.Quote(name), err)
		return ""
	}
	if name == loneNumberName {
		r.failf(f.at, "%s %s is reserved: choose another letter", f.name, text.Quote(name))
	}
	return name
}

// costFormula reads the formula under cost or marginal_cost, and returns it with x as the level. The formula goes to
// every host, which may have other letters in its own file, or be of a release that knows none.
func (r *reader) costFormula(f field, letters formula.Letters) string {
	typed := r.formula(f)
	if typed == "" {
		return ""
	}
	inX, err := letters.CostInX(formula.Role(f.key), typed)
	if err != nil {
		r.failf(f.at, "%s %s does not parse: %v", f.name, text.Quote(typed), err)
	}
	if names := (formula.Letters{}).NamesOfLevel(inX); len(names) > 1 {
		r.warnf(f.at, "%s %s; use one name, which `letters` can set", f.name, hasTwoNames(typed, names))
	}
	return inX
}

// warnOfTwoNames warns about a preference whose formula has two names for the level. Of the rows of a table, only
// the first such one gets the warning.
func (l *loader) warnOfTwoNames(p *preference, source preferenceSource) {
	// A second name is an alias, and the analysis lists those among the parameters. Most formulas have none.
	if !slices.ContainsFunc(l.parametersOf(p), hasBuiltInMeaning) {
		return
	}
	names := slices.DeleteFunc(l.scenario.Letters.NamesOfLevel(p.formula), func(name string) bool {
		number, _ := findNumber(p.numbers, name)
		return number.column != noColumn || number.inEntry.given()
	})
	if len(names) < 2 {
		return
	}
	level, money := names[0], names[1]
	if level == "x" { // textbooks that have another letter for the good use x for money
		level, money = money, level
	}
	source.warnAtStatement(p, fmt.Sprintf(
		"%s %s; if %s is money, add `letters: {level: %s, money: %[3]s}` and write the preference under utility",
		p.fieldName(), hasTwoNames(p.formula, names), money, level))
}

// hasTwoNames says that a formula has the first two of these names for the level.
func hasTwoNames(typed string, names []string) string {
	return fmt.Sprintf("%s has both %s and %s, and each is read as the level", text.Quote(typed), names[0], names[1])
}
