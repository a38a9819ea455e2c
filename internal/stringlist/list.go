// Package stringlist stores millions of short strings, such as a roster's names, in little memory.
package stringlist

import (
	"iter"
	"math"
	"slices"
	"strings"
)

// MaxBytes bounds all the strings of a List together.
const MaxBytes = math.MaxInt32

// List is strings that lie end to end. Each costs 4 bytes besides its own, where
// a slice takes 16, and the garbage collector need not look at them. It never changes.
type List struct {
	text string
	ends []uint32
}

// Of returns the list of these strings.
func Of(items ...string) List {
	var b Builder
	for _, item := range items {
		b.Add(item)
	}
	return b.List()
}

// Len returns the number of strings.
func (l *List) Len() int { return len(l.ends) }

// At returns string i.
func (l *List) At(i int) string {
	if i == 0 {
		return l.text[:l.ends[0]]
	}
	return l.text[l.ends[i-1]:l.ends[i]]
}

// All yields each string with its index.
func (l *List) All() iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for i := 0; i < l.Len() && yield(i, l.At(i)); {
			i++
		}
	}
}

// Strings returns the list as a slice.
func (l *List) Strings() []string {
	items := make([]string, l.Len())
	for i := range items {
		items[i] = l.At(i)
	}
	return items
}

// Sort puts indices of the list in the byte order of their strings.
func (l *List) Sort(indices []int32) {
	slices.SortStableFunc(indices, func(a, b int32) int { return strings.Compare(l.At(int(a)), l.At(int(b))) })
}

// Equal reports whether both lists have the same strings in the same order.
func (l List) Equal(other List) bool { return l.text == other.text && slices.Equal(l.ends, other.ends) }

// Builder collects a List. Its zero value is empty, and it must not be copied.
type Builder struct {
	text strings.Builder
	ends []uint32
}

// Grow makes room for count more strings, of so many bytes in all.
func (b *Builder) Grow(count, bytes int) {
	b.text.Grow(bytes)
	b.ends = slices.Grow(b.ends, count)
}

// Fits reports whether s would keep the list within MaxBytes.
func (b *Builder) Fits(s string) bool { return len(s) <= MaxBytes-b.text.Len() }

// Add appends a copy of s, which must fit.
func (b *Builder) Add(s string) {
	if !b.Fits(s) {
		panic("stringlist: the list is too long")
	}
	b.text.Grow(len(s)) // it doubles, and so copies less than appending would
	b.text.WriteString(s)
	b.ends = append(b.ends, uint32(b.text.Len()))
}

// Len returns the number of strings so far.
func (b *Builder) Len() int { return len(b.ends) }

// List returns the strings so far.
func (b *Builder) List() List { return List{b.text.String(), slices.Clip(b.ends)} }
