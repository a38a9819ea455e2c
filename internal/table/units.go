package table

import (
	"cmp"

	"publicgood/internal/numeral"
)

// unit is what stands beside a number, typed or by its format.
type unit struct {
	currency *numeral.Currency
	percent  bool
}

// units are those of the cells that a column's reader has seen.
type units struct {
	currency *numeral.Currency
	percent  bool
	aboveOne bool // a number that is no percentage, and hardly the same kind of figure
	warned   bool
	byStyle  map[int32]unit
}

// Currency is that of the cells read so far, or nil.
func (c *Numbers) Currency() *numeral.Currency { return c.units.currency }

// formatOf returns the unit with which a workbook shows a number.
func (c *Numbers) formatOf(v value) unit {
	found, known := c.units.byStyle[v.style]
	if known || v.style == 0 {
		return found
	}
	shown, _ := c.table.grid.styles.show(value{number: 1, style: v.style}) // a format that fails has no unit
	n := numeral.Read(shown)
	if c.units.byStyle == nil {
		c.units.byStyle = map[int32]unit{}
	}
	c.units.byStyle[v.style] = unit{n.Currency, n.Percent}
	return c.units.byStyle[v.style]
}

// noteUnit warns of the first cell whose unit does not go with those above it.
func (c *Numbers) noteUnit(row int, v float64, of unit) {
	t, seen := c.table, &c.units
	seen.percent, seen.aboveOne = seen.percent || of.percent, seen.aboveOne || !of.percent && v > 1
	switch {
	case seen.warned:
	case of.currency.Differs(seen.currency):
		seen.warned = true
		t.warn("%s: the figure is shown in %s, but rows above it in %s; nothing is converted", t.place(row, c.column), of.currency, seen.currency)
	case seen.percent && seen.aboveOne:
		seen.warned = true
		t.warn("%s: the column has both percentages and plain numbers, and 40%% is read as 0.4 but 40 as 40; write all in one way", t.place(row, c.column))
	}
	seen.currency = cmp.Or(seen.currency, of.currency)
}
