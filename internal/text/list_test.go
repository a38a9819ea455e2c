package text

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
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
	longer := b.List()
	if !slices.Equal(list.Strings(), want) || longer.At(3) != "bo" {
		t.Errorf("got %q, and then %q", list.Strings(), longer.Strings())
	}
	if !list.Equal(ListOf(want...)) || list.Equal(ListOf("ad", "a", "Zoë")) {
		t.Error("lists are equal only if their strings are")
	}
}

func TestSortAgreesWithTheLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for n := range 200 {
		items, indices := make([]string, n), make([]int32, n)
		for i := range items {
			items[i], indices[i] = strconv.Itoa(i+n%2*random.IntN(n)), int32(i)
		}
		list, want := ListOf(items...), slices.Clone(indices)
		slices.SortStableFunc(want, func(a, b int32) int { return strings.Compare(items[a], items[b]) })
		if list.Sort(indices); !slices.Equal(indices, want) {
			t.Fatalf("%q: got %v, want %v", items, indices, want)
		}
	}
}
