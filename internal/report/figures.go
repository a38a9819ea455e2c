package report

import (
	"fmt"
	"math"

	"publicgood/internal/result"
)

// figuresOf lists the agents' figures, from which JSON, CSV and the workbook all take their names and
// order. It lets a streaming writer refuse one that is not finite before it has written a byte.
func figuresOf(agents *result.Agents) ([]result.Figure, error) {
	figures := agents.Figures()
	for _, f := range figures {
		for i, v := range f.Values {
			if math.IsInf(v, 0) || math.IsNaN(v) && !f.Optional {
				return nil, fmt.Errorf("agent %q has a figure that is not finite: %v", agents.Names.At(i), v)
			}
		}
	}
	return figures, nil
}
