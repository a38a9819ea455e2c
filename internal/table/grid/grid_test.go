package grid

import (
	"slices"
	"testing"
)

func TestEmptyRowsAreLeftOutAndTheOthersKeepTheirNumbers(t *testing.T) {
	var b Builder
	for i, row := range [][]string{{"name", " income\u200b"}, {"", " "}, {"Ada"}, {"Bo", "800"}} {
		for _, cell := range row {
			b.Add(cell)
		}
		b.EndRow(i + 1)
	}
	if got, want := b.RowNumbers(), []int32{1, 3, 4}; !slices.Equal(got, want) {
		t.Errorf("got row numbers %v, want %v", got, want)
	}
	if got, want := b.ShownRow(0), []string{"name", "income"}; !slices.Equal(got, want) {
		t.Errorf("got header %q, want %q", got, want)
	}
	if got := b.Cell(1, 1); got != "" {
		t.Errorf("got %q past the end of a row, want nothing", got)
	}
	if b.TouchesRowAbove(1) || !b.TouchesRowAbove(2) {
		t.Error("row 4 should touch the row above it, and row 3 should not")
	}
}

func TestColumnOfLetters(t *testing.T) {
	for letters, want := range map[string]int{"A": 0, "AA": 26, "ID": 237, "id": -1, "NAME": -1, "": -1} {
		if got := ColumnOfLetters(letters); got != want {
			t.Errorf("ColumnOfLetters(%q) = %d, want %d", letters, got, want)
		}
	}
}

func TestCutFootnote(t *testing.T) {
	for cell, want := range map[string]string{"income¹": "income", "800*": "800", "8 (1)": "8", "x²": "x²"} {
		if got := CutFootnote(cell); got != want {
			t.Errorf("CutFootnote(%q) = %q, want %q", cell, got, want)
		}
	}
}
