package spelling

import "testing"

func TestNearest(t *testing.T) {
	candidates := []string{"agents", "cost_share", "endowment", "weight"}
	for word, want := range map[string]string{
		"wieght":     "weight",
		"WEIGHT":     "weight",
		"endow":      "endowment",
		"share":      "cost_share",
		"agent_list": "agents",
		"en":         "",
		"street":     "",
	} {
		if got := Nearest(word, candidates); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", word, got, want)
		}
	}
}
