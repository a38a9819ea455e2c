// Package grid reads what a sweep varies, and numbers the combinations.
package grid

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"publicgood/internal/text"
)

// MaxRuns bounds the combinations of a grid.
const MaxRuns = 100_000

// Grid is the values that each of some keys takes.
type Grid struct {
	Keys   []string
	values [][]string // by key
}

// Parse reads flags written as KEY=A,B,C, in which any value may be a range:
// FROM..TO of whole numbers, or FROM..TO:STEP. A comma within brackets or quotes is
// part of its value.
func Parse(flags []string) (*Grid, error) {
	g := new(Grid)
	for _, flag := range flags {
		if err := g.add(flag); err != nil {
			return nil, fmt.Errorf("--vary %s: %w", text.Quote(flag), err)
		}
	}
	return g, nil
}

var errTooMany = fmt.Errorf("that makes more than the limit of %d runs", MaxRuns)

// add reads one flag, and adds its key and values to the grid.
func (g *Grid) add(flag string) error {
	key, list, found := strings.Cut(flag, "=")
	key = strings.TrimSpace(key)
	switch {
	case !found || key == "":
		return errors.New("write KEY=A,B,C, as in unit_cost=1,2,5 or seed=1..20")
	case slices.Contains(g.Keys, key):
		return errors.New("this key is varied twice; list all its values in one flag")
	}
	items, err := listItems(list)
	if err != nil {
		return err
	}
	var values []string
	for _, item := range items {
		expanded, err := expand(item)
		if err != nil {
			return err
		}
		values = append(values, expanded...)
		if len(values) > MaxRuns/g.Len() {
			return errTooMany
		}
	}
	g.Keys, g.values = append(g.Keys, key), append(g.values, values)
	return nil
}

// Len returns the number of combinations.
func (g *Grid) Len() int {
	n := 1
	for _, values := range g.values {
		n *= len(values)
	}
	return n
}

// Values returns each key's value in a combination. The last key changes fastest.
func (g *Grid) Values(combination int) []string {
	chosen := make([]string, len(g.Keys))
	for k, values := range slices.Backward(g.values) {
		chosen[k] = values[combination%len(values)]
		combination /= len(values)
	}
	return chosen
}

// Settings returns a combination as KEY=VALUE for each key.
func (g *Grid) Settings(combination int) []string {
	settings := g.Values(combination)
	for k, key := range g.Keys {
		settings[k] = key + "=" + settings[k]
	}
	return settings
}

// Sample returns the numbers of a few combinations in which every value occurs: the first combination, and
// those that differ from it in one key.
func (g *Grid) Sample() []int {
	sample, stride := []int{0}, 1
	for _, values := range slices.Backward(g.values) {
		for i := 1; i < len(values); i++ {
			sample = append(sample, i*stride)
		}
		stride *= len(values)
	}
	return sample
}
