package utility

import (
	"bytes"
	"encoding/hex"
	"math"
	"slices"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/formula"
)

func TestAddRefusesWithFieldAndReason(t *testing.T) {
	for _, c := range []struct {
		spec          Spec
		field, reason string
	}{
		{spec("log", 0, "a", 1.0, "b", 1.0), "endowment", "must be positive (got 0)"},
		{spec("log", math.NaN(), "a", 1.0, "b", 1.0), "endowment", "(got NaN)"},
		{spec("log", math.Inf(1), "a", 1.0, "b", 1.0), "endowment", "another unit"},
		{spec("log", 1, "a", -1.0, "b", 1.0), "params.a", "must be 0 or more for log (got -1)"},
		{spec("log", 1, "a", 1.0, "b", 0.0), "params.b", "must be positive"},
		{spec("log", 1, "a", math.NaN(), "b", 1.0), "params.a", "(got NaN)"},
		{spec("log", 1, "a", 1.0), "params.b", "is missing: log takes a and b"},
		{spec("log", 1, "a", 1.0, "B", 1.0), "params.B", "did you mean b?"},
		{spec("log", 1, "a", 1.0, "b", 1.0, "r", 1.0), "params.r", "takes a and b"},
		{spec("log", 1, "a", 1.0, "b", 1.0, "a", 2.0), "params.a", "twice"},
		{spec("ces", 1, "a", 1.0, "b", 1.0, "r", 0.0), "params.r", "not 0"},
		{spec("ces", 1, "a", 1.0, "b", 1.0, "r", 1.0), "params.r", "less than 1"},
		{spec("quadratic", 1, "a", 1.0, "b", 1.0, "c", 0.0), "params.c", "not both be 0"},
		{spec("", 1), "utility", "is missing"},
		{spec("cobb-douglass", 1), "utility", "did you mean cobb-douglas?"},
		{spec("Cobb Douglas", 1), "utility", "did you mean cobb-douglas?"},
		{spec("lgo", 1), "utility", "did you mean log?"},
		{spec("log(x)", 1), "utility", "does not fall"},
		{spec("5", 1), "utility", "nor a formula in x, t or y"},
		{spec("sqr(x) + y", 1), "utility", "did you mean sqrt?"},
		{spec("k x + y", 1), "utility", `does not parse: unexpected "x" at character 3`},
		{spec("log(X) + x*y", 1), "utility", "unknown name X (did you mean x?)"},
		{spec("alpah*x + y", 1, "alpha", 1.0), "utility", "unknown name alpah (did you mean alpha?)"},
		{spec("x + y", 1, "w", 1.0), "params.w", "takes none"},
		{spec("x + \x1b[2Jy", 1), "utility", `\x1b`},
	} {
		t.Run(c.spec.Text+" "+c.reason, func(t *testing.T) {
			valid := spec("log", 5, "a", 1.0, "b", 2.0)
			b := testCatalog.NewBuilder(0)
			if err := b.Add(valid); err != nil {
				t.Fatal(err)
			}
			if got := wantError(t, b.Add(c.spec), c.field, c.reason); got != 1 {
				t.Errorf("agent = %d, want 1", got)
			}
			if digest(b.Build()) != digest(populate(t, valid)) {
				t.Error("the refused agent changed the population")
			}
		})
	}
}

func TestParameters(t *testing.T) {
	for utility, want := range map[string][]string{
		" CES ":                  {"a", "b", "r"},
		"quadratic":              {"a", "b", "c", "d"},
		"k*sqrt(x) + β*log(y)+k": {"k", "β"},
		"x - t":                  nil,
	} {
		if got, err := testCatalog.ParametersOf(economy.ByUtility, utility, formula.Letters{}); err != nil || !slices.Equal(got, want) {
			t.Errorf("ParametersOf(%q) = %v, %v, want %v", utility, got, err, want)
		}
	}
}

func digest(p *Population) string {
	var out bytes.Buffer
	p.Digest(&out)
	return hex.EncodeToString(out.Bytes())
}

// A host that is upgraded in mid-run must not seem to have new preferences.
func TestDigestIsStable(t *testing.T) {
	got := digest(populate(t, spec("k*x+y", 1, "k", 2.0), spec("k*x+y", 4, "k", 0.5)))
	const want = "01" + "066b2a782b79" + "3ff0000000000000" + "4000000000000000" + "00" + "4010000000000000" + "3fe0000000000000"
	if got != want {
		t.Errorf("digest = %s, want %s", got, want)
	}
}

func TestDigestFollowsPreferencesAndNotSpelling(t *testing.T) {
	base := digest(populate(t, spec("quadratic", 5, "a", 1.0, "b", 2.0)))
	if digest(populate(t, spec("Quadratic", 5, "d", 0.0, "c", 1.0, "b", 2.0, "a", 1.0))) != base {
		t.Error("spelling out the defaults changed the digest")
	}
	for _, s := range []Spec{
		spec("quadratic", 6, "a", 1.0, "b", 2.0),
		spec("quadratic", 5, "a", 2.0, "b", 1.0),
		spec(asFormula["quadratic"], 5, "a", 1.0, "b", 2.0, "c", 1.0, "d", 0.0),
	} {
		if digest(populate(t, s)) == base {
			t.Errorf("%v has the same digest", s)
		}
	}
}
