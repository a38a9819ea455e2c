package numeral

import (
	"errors"
	"math"
	"strings"
	"testing"
)

var figures = map[string]float64{
	"0,125": 0.125, "1234,567": 1234.567, ".5": 0.5, "5.": 5, "+3": 3, "−1,5": -1.5, "–5": -5, "-$2": -2, "$-2": -2,
	"7%": 0.07, "12,5 %": 0.125, "1e3": 1000, "12,34,567": 1234567, "1 234 567,8": 1234567.8,

	"$120": 120, "$.50": 0.5, "$ .50": 0.5, "5. €": 5, "$1,200": 1200, "US$ 1,200": 1200, "$1,200 USD": 1200,
	"($1,200)": -1200, "$ (5.50)": -5.5,
	"£1,200": 1200, "€1,200": 1200, "€ 1.200": 1200, "1.200 €": 1200, "1.200 Euro": 1200, "EUR1.200,5": 1200.5,
	"R$ 1.200,00": 1200, "R$ 1.200": 1200, "1\u00a0200,00\u00a0zł": 1200, "1,200.00 zł": 1200, "1.200 kr.": 1200,
	"kr -5":    -5,
	"1 200 Kč": 1200, "1 200,50 руб.": 1200.5, "1.200 TL": 1200, "R 1 200": 1200, "Rp1.200": 1200, "1.200 lei": 1200,
	"¥1,200": 1200, "1,200円": 1200, "￥１，２００": 1200, "₹1,20,000": 120000, "Rs.1,200/-": 1200, "S/ 1,200": 1200,
	"B/.50":   50,
	"1.200,–": 1200, "800,-- €": 800, "Fr. 1’200.—": 1200, "CHF 1'200.-": 1200, "€ 800,-": 800, "₿5": 5,
	"1 200:-":               1200,
	"\u200f1200.00 \u200f₪": 1200, "\u200e-\u200e5": -5, "١٬٢٠٠٫٥ ر.س.\u200f": 1200.5, "१२००": 1200,
}

var noFigures = []string{
	"NaN", "inf", "1e999", "0x10", "1_0", "-", ".", "%", "$", "e5", "1e", "--1", "(5)", "5k", "12 5", "1,23,4",
	"1.2.3", "01.05.2024", "1,200,", "0,123,456", "1,234 567", "1234,567.8", "#DIV/0!", strings.Repeat("9", 400),
	"", "$5k", "5 K", "5 M€", "5 T€", "2 Mio", "2 Mio. €", "1.2bn", "12万円", "5 тыс. руб.", "800¹", "800*", "5-", "5-6",
	",-",
	"$5€", "800 (EUR)", "$800 (1)", "$8(1)", "Q1", "1/0", "1/2/3", "1 3/2", "1 2 1/2", "1/2 1/2", "5/$2", "x/2",
}

func TestNumerals(t *testing.T) {
	for s, want := range figures {
		if got, err := Figure(s); err != nil || got != want || Read(s).Valid == 0 {
			t.Errorf("%q: got %v, %v; want %v", s, got, err, want)
		}
	}
	for _, s := range noFigures {
		if got, err := Figure(s); !errors.Is(err, ErrNoFigure) || Read(s).Valid != 0 {
			t.Errorf("%q: got %v, %v; want no number", s, got, err)
		}
	}
}

func TestFractions(t *testing.T) {
	for s, want := range map[string]float64{
		"1/3": 1.0 / 3, "−1 / 4": -0.25, "2⁄5": 0.4, "$1,200/12": 100, "½": 0.5,
		"1 1/2": 1.5, "12½": 12.5, "12 ½ %": 0.125, "33 1/3%": 1.0 / 3, "16\u00a02/3\u00a0%": 1.0 / 6, "1/2%": 0.005,
		"62 1/2‰": 0.0625, "1 250/10 000": 0.125, "125/1.000": 0.125, "1,250/10,000": 0.125, "62,5/1.000": 0.0625,
	} {
		const roundingError = 1e-15
		if got, err := Figure(s); err != nil || math.Abs(got-want) > roundingError*math.Abs(want) {
			t.Errorf("%q: got %v, %v; want %v", s, got, err, want)
		}
	}
}

func TestAFigureWithTwoReadingsIsRefused(t *testing.T) {
	for _, s := range []string{"1,200", "1.200", "$1.200", "1,859 €", "1.200 KWD", "1,200 KWD", "1,200/12", "1/1,500"} {
		if got, err := Figure(s); err == nil || !strings.Contains(err.Error(), "is ambiguous") {
			t.Errorf("%q: got %v, %v", s, got, err)
		}
	}
}

func FuzzFigure(f *testing.F) {
	for s := range figures {
		f.Add(s)
	}
	f.Fuzz(func(t *testing.T, s string) {
		if v, _ := Figure(s); math.IsNaN(v) || math.IsInf(v, 0) {
			t.Errorf("%q is %v", s, v)
		}
	})
}
