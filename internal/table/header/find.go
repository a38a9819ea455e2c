package header

import (
	"fmt"
	"slices"
	"strings"

	"publicgood/internal/table/grid"
	"publicgood/internal/text"
)

// Find returns the column with the given header, or -1 if there is none. Case and spacing are ignored, unless several
// columns would then match. If no column has the header, a column may match by an alias such as "2024 income". If
// several columns match equally well, Find returns -1 and an error that names two of them.
func (h *Header) Find(header string) (int, error) {
	var exact, loose, byAlias []int
	folded := Fold(header)
	matches := func(name string) bool { return name != "" && Fold(name) == folded }
	for column, name := range h.Columns {
		if name == header {
			exact = append(exact, column)
		}
		if matches(name) {
			loose = append(loose, column)
		} else if slices.ContainsFunc(h.aliases[column], matches) {
			byAlias = append(byAlias, column)
		}
	}
	candidates := loose
	if len(candidates) == 0 {
		candidates = byAlias
	}
	switch {
	case len(candidates) == 0:
		return -1, nil
	case len(candidates) == 1:
		return candidates[0], nil
	case len(exact) == 1 && h.spellingDecides(exact[0], folded):
		return exact[0], nil
	}
	return -1, h.ambiguityError(header, candidates[0], candidates[1])
}

// spellingDecides reports whether a column wins over other matching columns because its header is spelled exactly as
// it was asked for; folded is that header without case and spacing. A column under a label in the row above, which
// gives the column more than one alias, does not win: "income" under 2023 and "Income" under 2024 differ in case only
// by accident. A short symbol wins even under a label, since a and A are different parameters.
func (h *Header) spellingDecides(column int, folded string) bool {
	const longestSymbol = 2 // bytes
	isUnderLabel := len(h.aliases[column]) > 1
	return !isUnderLabel || len(folded) <= longestSymbol
}

// ambiguityError says that the columns a and b both match a header. If labels above the two columns differ, the
// message quotes the longer names by which the user can tell them apart.
func (h *Header) ambiguityError(header string, a, b int) error {
	aliases := ""
	if first, second := h.aliases[a][0], h.aliases[b][0]; !strings.EqualFold(first, second) {
		aliases = fmt.Sprintf(" (%s and %s)", text.Quote(first), text.Quote(second))
	}
	return fmt.Errorf("row %d: columns %s and %s are both %s%s; rename one, or give its letter in `columns`",
		h.RowNumber, grid.Letters(a), grid.Letters(b), text.Quote(header), aliases)
}

// FindHeaderOrLetter is [Header.Find] for a column that the user has chosen, either by its header or by its capital
// letter. A header wins over a letter, with one exception: B means the second column if that column has no header,
// even though another column has the header b, which is then some parameter. The column of names, once found, is not
// sought again, since it may have been inferred and have no header.
func (h *Header) FindHeaderOrLetter(chosen string) (int, error) {
	if chosen == h.Query.NameColumn && h.NameColumn >= 0 {
		return h.NameColumn, nil
	}
	byHeader, err := h.Find(chosen)
	byLetter := grid.ColumnOfLetters(chosen)
	if err != nil || byLetter < 0 || byLetter >= len(h.Columns) {
		return byHeader, err
	}
	if byHeader < 0 {
		return byLetter, nil
	}
	matchesOnlyLoosely := h.Columns[byHeader] != chosen
	if len(chosen) == 1 && matchesOnlyLoosely && h.Columns[byLetter] == "" {
		return byLetter, nil
	}
	return byHeader, nil
}

// IsKnown reports whether a column has one of the headers that the scenario expects (the query's known headers), and
// so is likely to be read.
func (h *Header) IsKnown(column int) bool {
	return slices.ContainsFunc(h.Query.Known, func(known string) bool {
		found, _ := h.Find(known) // an ambiguous header is reported when its column is read
		return found == column
	})
}
