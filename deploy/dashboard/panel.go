package main

import (
	"github.com/grafana/grafana-foundation-sdk/go/cog"
	"github.com/grafana/grafana-foundation-sdk/go/cog/variants"
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/prometheus"
	"github.com/grafana/grafana-foundation-sdk/go/stat"
	"github.com/grafana/grafana-foundation-sdk/go/timeseries"
)

const gridColumns = 24

var datasource = common.DataSourceRef{Type: new("prometheus"), Uid: new("${datasource}")}

// A row answers one question with a line of equally wide panels.
type row struct {
	question string
	panels   []panel
}

type panel interface {
	builder(id, width uint32) cog.Builder[dashboard.Panel]
}

type query struct{ legend, expr string }

func (q query) builder(index int) *prometheus.DataqueryBuilder {
	return prometheus.NewDataqueryBuilder().Datasource(datasource).RefId(string(rune('A' + index))).Expr(q.expr).LegendFormat(q.legend)
}

// A figure shows one present value.
type figure struct {
	title, about, unit string
	query
	absent  string // shown while the query has no result
	words   words  // shown in place of values
	asLabel bool   // show the legend, not the value
	colors  colors // by legend
}

type (
	words  map[string]dashboard.ValueMappingResult
	colors []struct{ legend, color string }
)

func word(text, color string) dashboard.ValueMappingResult {
	return dashboard.ValueMappingResult{Text: &text, Color: &color}
}

func (f figure) builder(id, width uint32) cog.Builder[dashboard.Panel] {
	b := stat.NewPanelBuilder().Id(id).Span(width).Height(4).
		Title(f.title).Description(f.about).Unit(f.unit).NoValue(f.absent).
		Datasource(datasource).WithTarget(f.query.builder(0).Instant()).
		ReduceOptions(common.NewReduceDataOptionsBuilder().Calcs([]string{"lastNotNull"})).
		GraphMode(common.BigValueGraphModeNone).Orientation(common.VizOrientationAuto).
		ColorScheme(dashboard.NewFieldColorBuilder().Mode(dashboard.FieldColorModeIdFixed).FixedColor("text"))
	if f.words != nil {
		b.Mappings([]dashboard.ValueMapping{{ValueMap: &dashboard.ValueMap{Type: dashboard.MappingTypeValueToText, Options: f.words}}})
	}
	if f.asLabel {
		b.TextMode(common.BigValueTextModeName)
	}
	for _, c := range f.colors {
		b.OverrideByName(c.legend, fixedColor(c.color))
	}
	return b
}

// A chart shows values over time.
type chart struct {
	title, about, unit   string
	queries              []query
	logarithmic, stacked bool
	colors               colors // by legend
}

func (c chart) builder(id, width uint32) cog.Builder[dashboard.Panel] {
	var targets []cog.Builder[variants.Dataquery]
	for i, q := range c.queries {
		targets = append(targets, q.builder(i).Range())
	}
	b := timeseries.NewPanelBuilder().Id(id).Span(width).Height(7).
		Title(c.title).Description(c.about).Unit(c.unit).
		Datasource(datasource).Targets(targets).
		LineWidth(2).LineInterpolation(common.LineInterpolationStepAfter).
		Legend(common.NewVizLegendOptionsBuilder().ShowLegend(true).DisplayMode(common.LegendDisplayModeList).Placement(common.LegendPlacementBottom)).
		Tooltip(common.NewVizTooltipOptionsBuilder().Mode(common.TooltipDisplayModeMulti).Sort(common.SortOrderDescending))
	if c.logarithmic {
		b.ScaleDistribution(common.NewScaleDistributionConfigBuilder().Type(common.ScaleDistributionLog).Log(10))
	} else {
		b.AxisSoftMin(0)
	}
	if c.stacked {
		b.FillOpacity(40).LineWidth(1).Stacking(common.NewStackingConfigBuilder().Mode(common.StackingModeNormal))
	}
	for _, c := range c.colors {
		b.OverrideByName(c.legend, fixedColor(c.color))
	}
	return b
}

func fixedColor(color string) []dashboard.DynamicConfigValue {
	return []dashboard.DynamicConfigValue{{Id: "color", Value: dashboard.FieldColor{Mode: dashboard.FieldColorModeIdFixed, FixedColor: &color}}}
}
