package text

// Sort puts indices of the list in the byte order of their strings. It merges the ascending
// runs that it finds, so numbered names take a few comparisons each, however many they are.
func (l *List) Sort(indices []int32) {
	less := func(a, b int32) bool { return l.At(int(a)) < l.At(int(b)) }
	bounds := []int{0}
	for i := 1; i < len(indices); i++ {
		if less(indices[i], indices[i-1]) {
			bounds = append(bounds, i)
		}
	}
	bounds = append(bounds, len(indices))

	var scratch []int32
	for runs, width := len(bounds)-1, 1; width < runs; width *= 2 {
		for k := 0; k+width < runs; k += 2 * width {
			from, middle, to := bounds[k], bounds[k+width], bounds[min(k+2*width, runs)]
			scratch = append(scratch[:0], indices[from:middle]...)
			left, right := scratch, indices[middle:to]
			for at := from; len(left) > 0; at++ { // what is left of right is in place already
				if len(right) > 0 && less(right[0], left[0]) {
					indices[at], right = right[0], right[1:]
				} else {
					indices[at], left = left[0], left[1:]
				}
			}
		}
	}
}
