package questionnaire

import (
	"math"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/scenario"
)

func settings(terms economy.Terms) scenario.Settings {
	return scenario.Settings{Terms: terms, Words: economy.Words{Currency: "EUR", Unit: "lamps"}}
}

func sheetFor(t testing.TB, terms economy.Terms) Sheet {
	q, err := For(settings(terms), nil)
	if err != nil {
		t.Fatal(err)
	}
	return q.Sheet(Person{Part: 0.25, Dealt: economy.Agent{Endowment: 20}})
}

var (
	oneOption = economy.Good{Options: []economy.Option{{Name: "bench", Cost: 900}}}
	game      = economy.Game{Periods: 3}

	amount   = economy.Terms{Outcome: economy.Lindahl, Good: oneOption}
	quantity = economy.Terms{Outcome: economy.Vote, UnitCost: 8, MaxLevel: 12.5, Good: economy.Good{Levels: economy.WholeLevels}}
	yesNo    = economy.Terms{Outcome: economy.Vote, Good: oneOption}
	gift     = economy.Terms{Outcome: economy.Voluntary, UnitCost: 1, Game: game}
	addition = economy.Terms{Outcome: economy.GrovesLedyard, UnitCost: 1, Game: game}
)

func TestWhatPeopleType(t *testing.T) {
	for _, c := range []struct {
		terms          economy.Terms
		typed, receipt string
	}{
		{amount, "12,5", "bench: 12.50 EUR"},
		{amount, " € 40 ", "bench: 40 EUR"},
		{amount, "1 200,50", "bench: 1,200.50 EUR"},
		{amount, "0", "bench: 0 EUR"},
		{amount, "-0", "bench: 0 EUR"},
		{amount, "0.29", "bench: 0.29 EUR"},
		{amount, "9.9999", "bench: 9.99 EUR"},
		{amount, "1e-320", "bench: 0 EUR"},
		{amount, "123456789.12", "bench: 123,456,789.12 EUR"},
		{quantity, "1", "We should buy 1 lamp."},
		{quantity, "12", "We should buy 12 lamps."},
		{yesNo, "0", "Your vote: Abstain"},
		{gift, "1.1250", "Your gift: 1.125 EUR"},
		{addition, "−2.5", "What you add: -2.5 lamps"},
	} {
		sheet := sheetFor(t, c.terms)
		answer := sheet.Read(func(string) string { return c.typed })
		if answer == nil {
			t.Errorf("%q: %s", c.typed, sheet.Fields[0].Problem)
		} else if got := sheet.Receipt(answer)[0]; got != c.receipt {
			t.Errorf("%q gives %q, want %q", c.typed, got, c.receipt)
		}
	}
}

func TestWhatPeopleMistype(t *testing.T) {
	for _, c := range []struct {
		terms          economy.Terms
		typed, problem string
	}{
		{amount, "", "Write a number here"},
		{amount, "1,200", "This could mean 1200 or 1.2."},
		{amount, "1.125", "This could mean 1.1250 or 1125."},
		{amount, "a lot", "not a number"},
		{amount, "NaN", "not a number"},
		{amount, "Inf", "not a number"},
		{amount, "1e999", "not a number"},
		{amount, "25%", "not a number"},
		{amount, "$40", "Write the amount in EUR."},
		{amount, "-1", "cannot be below 0."},
		{amount, "1e308", "cannot be more than 1,000,000,000."},
		{amount, strings.Repeat("0", 101), "too long"},
		{quantity, "13", "cannot be more than 12."},
		{quantity, "2.5", "Write a whole number."},
		{quantity, "€ 8", "not an amount of money"},
		{yesNo, "", "Choose one"},
		{yesNo, "2", "Choose one"},
		{gift, "20.5", "cannot be more than 20."},
		{addition, "-1e12", "cannot be below -1,000,000,000."},
	} {
		sheet := sheetFor(t, c.terms)
		answer := sheet.Read(func(string) string { return c.typed })
		if f := sheet.Fields[0]; answer != nil || !strings.Contains(f.Problem, c.problem) || f.Typed != c.typed {
			t.Errorf("%q gives %v and %q, want %q", c.typed, answer, f.Problem, c.problem)
		}
	}
}

// A member who sends their filled-in form again must not change their answer, nor be told that it is mistyped.
func FuzzAFilledSheetReadsBackTheSame(f *testing.F) {
	for _, typed := range []string{"1.1250", "0,125", "1/3", "999,999.99", "1e-9", "-17.0050"} {
		f.Add(typed)
	}
	f.Fuzz(func(t *testing.T, typed string) {
		for _, terms := range []economy.Terms{amount, quantity, yesNo, gift, addition} {
			sheet := sheetFor(t, terms)
			answer := sheet.Read(func(string) string { return typed })
			if answer == nil {
				continue
			}
			sheet.Fill(answer)
			filled := sheet.Fields[0].Typed
			if again := sheet.Read(func(string) string { return filled }); !slices.Equal(again, answer) || !(math.Abs(answer[0]) <= absurd) {
				t.Errorf("%q gives %v, which is filled in as %q and gives %v", typed, answer, filled, again)
			}
		}
	})
}

func TestTheLevelsOfAMenu(t *testing.T) {
	terms := func(top float64, levels string) scenario.Settings {
		return settings(economy.Terms{Outcome: economy.Lindahl, UnitCost: 2, MaxLevel: top, Good: economy.Good{Levels: levels, FixedCost: 7}})
	}
	for _, c := range []struct {
		scenario.Settings
		given, want []float64
		refusal     string
	}{
		{Settings: terms(3, "whole"), want: []float64{1, 2, 3}},
		{Settings: terms(6, "whole"), want: []float64{1, 2, 3, 4, 5, 6}},
		{Settings: terms(7, "whole"), want: []float64{2, 3, 5, 6, 7}},
		{Settings: terms(8, ""), want: []float64{2, 4, 6, 8}},
		{Settings: terms(100, ""), want: []float64{20, 40, 60, 80, 100}},
		{Settings: terms(2.5, ""), want: []float64{0.5, 1, 1.5, 2, 2.5}},
		{Settings: terms(0, ""), given: []float64{10, 5, 10}, want: []float64{5, 10}},
		{Settings: terms(0, ""), refusal: "set max_level, or list them"},
		{Settings: terms(0, ""), given: []float64{1, 2, 3, 4, 5, 6, 7}, refusal: "at most 6"},
		{Settings: terms(0, ""), given: []float64{math.NaN()}, refusal: "above 0"},
		{Settings: terms(9, ""), given: []float64{10}, refusal: "must not exceed max_level"},
		{Settings: terms(9, "whole"), given: []float64{1.5}, refusal: "must be whole"},
		{Settings: settings(amount), given: []float64{1}, refusal: "leave it out"},
		{Settings: settings(quantity), given: []float64{1}, refusal: "leave it out"},
	} {
		q, err := For(c.Settings, c.given)
		if c.refusal != "" {
			if err == nil || !strings.Contains(err.Error(), c.refusal) {
				t.Errorf("%v: got %v, want %q", c.given, err, c.refusal)
			}
			continue
		}
		menu, _ := q.(Menu)
		if !slices.Equal(menu.Levels, c.want) || menu.Options[0].Cost != 7+2*c.want[0] {
			t.Errorf("up to %v: got %v, %v and %v, want %v", c.Terms.MaxLevel, menu.Levels, menu.Options, err, c.want)
		}
	}
}
