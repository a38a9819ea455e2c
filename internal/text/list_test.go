package text

import (
	"slices"
	"testing"
)

func TestAListKeepsItsStringsWhileItsBuilderGoesOn(t *testing.T) {
	want := []string{"ada", "", "Zoë"}
	var b ListBuilder
	for _, s := range want {
		b.Add(s)
	}
	list := b.List()
	b.Add("bo")
	if !slices.Equal(list.Strings(), want) || b.List().At(3) != "bo" {
		t.Errorf("got %q, and then %q", list.Strings(), b.List().Strings())
	}
	if !list.Equal(ListOf(want...)) || list.Equal(ListOf("ad", "a", "Zoë")) {
		t.Error("lists are equal only if their strings are")
	}
}
