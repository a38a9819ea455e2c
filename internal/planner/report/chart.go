package report

import (
	"fmt"
	"html/template"
	"math"
	"strings"

	"github.com/go-analyze/charts/chartdraw"
)

// A chart is drawn small and scaled up, so that its labels stay legible on a phone.
const (
	chartWidth  = 420
	chartHeight = 250
	chartPoints = 9 // the size of its type; page.css must agree
)

// leftAxis is the library's name for the axis on the left.
const leftAxis = chartdraw.YAxisSecondary

// drawChart returns SVG whose parts carry class names, which leaves the colours
// to page.css. Each axis runs from its first tick to its last. No user's text
// enters a chart.
func drawChart(xName string, x, y []chartdraw.Tick, series ...chartdraw.Series) (template.HTML, error) {
	axis := chartdraw.Style{ClassName: "axis", FontStyle: chartdraw.FontStyle{FontSize: chartPoints}}
	scale := axis
	scale.ClassName = "scale"
	chart := chartdraw.Chart{
		Width: chartWidth, Height: chartHeight, DPI: 96,
		Background: chartdraw.Style{ClassName: "blank", Padding: chartdraw.Box{Top: 6, Left: 4, Right: 4, Bottom: 6, IsSet: true}},
		Canvas:     chartdraw.Style{ClassName: "blank"},
		XAxis: chartdraw.XAxis{
			Name: xName, NameStyle: axis, Style: axis, Ticks: x,
			GridMajorStyle: chartdraw.Hidden(), GridMinorStyle: chartdraw.Hidden(),
		},
		YAxis: chartdraw.YAxis{Style: chartdraw.Hidden(), Ticks: y}, // unused, but it must have a range
		YAxisSecondary: chartdraw.YAxis{
			Style: scale, Ticks: y, Zero: chartdraw.GridLine{Style: chartdraw.Hidden()},
			GridMajorStyle: chartdraw.Hidden(), GridMinorStyle: chartdraw.Hidden(),
		},
	}
	for _, tick := range y[1:] { // the library's own grid takes no class name
		chart.Series = append(chart.Series, rule("grid", x, tick.Value))
	}
	chart.Series = append(chart.Series, series...)

	var svg strings.Builder
	if err := chart.Render(chartdraw.SVG, &svg); err != nil {
		return "", fmt.Errorf("drawing a chart: %w", err)
	}
	return template.HTML(svg.String()), nil
}

// rule is a horizontal line across the axis x.
func rule(class string, x []chartdraw.Tick, height float64) chartdraw.Series {
	return chartdraw.ContinuousSeries{
		Style: chartdraw.Style{ClassName: class}, YAxis: leftAxis,
		XValues: []float64{x[0].Value, x[len(x)-1].Value}, YValues: []float64{height, height},
	}
}

// roundStep returns the least of 1, 2 or 5 times a power of ten that is at least size.
func roundStep(size float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(size)))
	for _, multiple := range [...]float64{1, 2, 5} {
		if multiple*power >= size {
			return multiple * power
		}
	}
	return 10 * power
}

// ticks returns two or more multiples of step that span low to high.
func ticks(low, high, step float64, label func(float64) string) []chartdraw.Tick {
	first := math.Floor(low / step)
	last := max(math.Ceil(high/step), first+1)
	var all []chartdraw.Tick
	for i := first; i <= last; i++ {
		all = append(all, chartdraw.Tick{Value: i * step, Label: label(i * step)})
	}
	return all
}

// countTicks marks an axis of whole numbers.
func countTicks(low, high int) []chartdraw.Tick {
	return ticks(float64(low), float64(high), roundStep(max(1, float64(high-low)/6)), figure)
}

// powerOfTen labels a logarithmic axis.
func powerOfTen(exponent float64) string {
	if exponent >= 0 && exponent <= 3 {
		return figure(math.Pow(10, exponent))
	}
	return fmt.Sprintf("1e%.0f", exponent)
}
