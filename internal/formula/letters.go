package formula

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Letters are the names that a scenario's formulas have for the level and for the money that is kept, such as the G
// and x of textbooks. A letter takes the place of the standard one, x or y, and of its aliases, which are then free to
// name parameters. An empty field keeps the standard letter.
type Letters struct {
	Level string `json:"level,omitempty"`
	Money string `json:"money,omitempty"`
}

// ForLevel returns the name of the level.
func (l Letters) ForLevel() string { return cmp.Or(l.Level, "x") }

// ForMoney returns the name of the money that is kept.
func (l Letters) ForMoney() string { return cmp.Or(l.Money, "y") }

// wholeName matches a text that is one name.
var wholeName = regexp.MustCompile(`^` + namePattern + `$`)

// CheckLetter returns why a name cannot be one of the Letters, in a clause that follows the name, or nil if it can.
func CheckLetter(name string) error {
	taken := map[string]string{"t": "the payment", "w": "the endowment", "p": "the price"}
	switch {
	case !wholeName.MatchString(name):
		return errors.New("is no name: use letters, digits and _, and begin with a letter")
	case taken[name] != "":
		return fmt.Errorf("already stands for %s: choose another letter", taken[name])
	case slices.Contains(Functions(), strings.ToLower(name)):
		return errors.New("is a function: choose another letter")
	}
	return nil
}

// NamesOfLevel returns the different names by which a formula may refer to the level, in order of first use. Two
// of them, as in x + ln(Q), suggest that one was meant as something else. It includes an alias such as Q, which is a
// parameter if it is given a value.
func (l Letters) NamesOfLevel(text string) (names []string) {
	ts, err := tokenize(text)
	if err == nil {
		_, err = ts.cutLeftSide()
	}
	if err != nil { // Parse reports it
		return nil
	}
	s := scope{equation: &equation{names: ts.names()}, letters: l}
	for _, name := range s.names {
		if standard, _ := s.meaning(name); standard == "x" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// CostInX rewrites a formula for the cost with x as the level, so that a reader who does not know the letters can
// use it. A cost has no money in it, so a formula that is already written in x stays as it is, even if x is the letter
// for money. The error says why the text does not parse.
func (l Letters) CostInX(role Role, text string) (string, error) {
	ts, err := tokenize(text)
	if err != nil {
		return "", err
	}
	if !slices.Contains(ts.names(), l.Level) && (l.Money == "x" || !slices.Contains(ts.names(), l.Money)) {
		return text, nil
	}
	f, err := l.Parse(role, text)
	if err != nil {
		return "", err
	}
	if len(f.params) > 0 { // a name such as Q would become a second name for the level
		return "", fmt.Errorf("it has the unknown name %s: use only numbers and the level %s", f.params[0], l.ForLevel())
	}
	for _, token := range slices.Backward(ts.tokens) {
		if hasClass(token, className) && token.Value == l.Level {
			text = text[:token.Pos.Offset] + "x" + text[token.Pos.Offset+len(token.Value):]
		}
	}
	return text, nil
}
