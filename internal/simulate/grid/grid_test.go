package grid

import (
	"slices"
	"strings"
	"testing"
)

func TestValues(t *testing.T) {
	for list, want := range map[string]string{
		`1,2, 5`:                       `1|2|5`,
		`1..4`:                         `1|2|3|4`,
		`3..1`:                         `3|2|1`,
		`7..7`:                         `7`,
		`08..010`:                      `8|9|10`,
		`-1..1,10,1_000..2e3:500`:      `-1|0|1|10|1000|1500|2000`,
		`0.1..0.5:0.1`:                 `0.1|0.2|0.3|0.4|0.5`,
		`0..1:.3`:                      `0|0.3|0.6|0.9`,
		`1..0:-0.5`:                    `1|0.5|0`,
		`1e-6..3e-6:1e-6`:              `0.000001|0.000002|0.000003`,
		`[3, 2],[4, 1]`:                `[3, 2]|[4, 1]`,
		`{uniform: [1, 2]},5`:          `{uniform: [1, 2]}|5`,
		`min(x, 4),x`:                  `min(x, 4)|x`,
		`"a, b",'it''s, so',"\", ("`:   `"a, b"|'it''s, so'|"\", ("`,
		`children's park,parents' day`: `children's park|parents' day`,
		`../a.csv,a=b`:                 `../a.csv|a=b`,
	} {
		g, err := Parse([]string{"key=" + list})
		if err != nil {
			t.Errorf("%s: %v", list, err)
		} else if got := strings.Join(g.values[0], "|"); got != want {
			t.Errorf("%s: got %s, want %s", list, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for flags, want := range map[string]string{
		`seed`:                  "write KEY=A,B,C",
		`=1`:                    "write KEY=A,B,C",
		`a=`:                    "empty",
		`a=1,,2`:                "empty",
		`a=[1,2`:                "bracket is not closed",
		`a="1,2`:                "quote is not closed",
		`a=1 a=2`:               "varied twice",
		`a=0.1..0.5`:            "needs a step",
		`a=1..2:0`:              "must not be 0",
		`a=1..2:-1`:             "leads away",
		`a=1..`:                 "a range is",
		`a=1...5`:               "a range is",
		`a=1..5:x`:              "a range is",
		`a=0..1e999`:            "limit of 100000",
		`a=0..100000`:           "limit of 100000",
		`a=1..1000 b=1..101`:    "limit of 100000",
		`a=1..99999,1..99999,1`: "limit of 100000",
	} {
		if _, err := Parse(strings.Fields(flags)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", flags, err, want)
		}
	}
}

func TestTheLastKeyChangesFastest(t *testing.T) {
	g, err := Parse([]string{"a=x,y", "b=1..3"})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for i := range g.Len() {
		got = append(got, strings.Join(g.Settings(i), " "))
	}
	if want := []string{"a=x b=1", "a=x b=2", "a=x b=3", "a=y b=1", "a=y b=2", "a=y b=3"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if got, want := g.Sample(), []int{0, 1, 2, 3}; !slices.Equal(got, want) {
		t.Errorf("the sample is %v, want %v", got, want)
	}
}
