package stringlist

import (
	"slices"
	"testing"
)

func TestAListKeepsItsStringsWhileItsBuilderGoesOn(t *testing.T) {
	want := []string{"ada", "", "Zoë"}
	var b Builder
	for _, s := range want {
		b.Add(s)
	}
	list := b.List()
	b.Add("bo")
	longer := b.List()
	if !slices.Equal(list.Strings(), want) || longer.At(3) != "bo" {
		t.Errorf("got %q, and then %q", list.Strings(), longer.Strings())
	}
	if !list.Equal(Of(want...)) || list.Equal(Of("ad", "a", "Zoë")) {
		t.Error("lists are equal only if their strings are")
	}
}

func TestSortOrdersIndicesByTheBytesOfTheirStrings(t *testing.T) {
	list, indices := Of("m-2", "m-10", "Zoë", "left out", "ada"), []int32{0, 1, 2, 4}
	list.Sort(indices)
	if want := []int32{2, 4, 1, 0}; !slices.Equal(indices, want) {
		t.Errorf("got %v, want %v", indices, want)
	}
}
