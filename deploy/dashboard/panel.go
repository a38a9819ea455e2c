package main

import (
	"github.com/grafana/grafana-foundation-sdk/go/cog"
	"github.com/grafana/grafana-foundation-sdk/go/cog/variants"
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/prometheus"
	"github.com/grafana/grafana-foundation-sdk/go/stat"
	"github.com/grafana/grafana-foundation-sdk/go/timeseries"
	"github.com/grafana/grafana-foundation-sdk/go/trend"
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
	absent string // shown while the query has no result
	words  words  // shown in place of values
	label  string // show this label of the series, not its value
	colors colors // by legend
}

type (
	words  map[string]dashboard.ValueMappingResult
	colors []struct{ legend, color string }
)

func word(text, color string) dashboard.ValueMappingResult {
	return dashboard.ValueMappingResult{Text: &text, Color: &color}
}

func (f figure) builder(id, width uint32) cog.Builder[dashboard.Panel] {
	if f.label != "" {
		// A panel that shows a name ignores its noValue.
		f.query = query{"{{" + f.label + "}}", orElse(f.expr, f.label, f.absent, "0")}
	}
	b := stat.NewPanelBuilder().Id(id).Span(width).Height(4).
		Title(f.title).Description(f.about).Unit(f.unit).NoValue(f.absent).
		Datasource(datasource).WithTarget(f.query.builder(0).Instant()).
		ReduceOptions(common.NewReduceDataOptionsBuilder().Calcs([]string{"lastNotNull"})).
		GraphMode(common.BigValueGraphModeNone).Orientation(common.VizOrientationAuto).
		ColorScheme(dashboard.NewFieldColorBuilder().Mode(dashboard.FieldColorModeIdFixed).FixedColor("text"))
	if f.words != nil {
		b.Mappings([]dashboard.ValueMapping{{ValueMap: &dashboard.ValueMap{Type: dashboard.MappingTypeValueToText, Options: f.words}}})
	}
	if f.label != "" {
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
		Legend(legend()).Tooltip(tooltip())
	if c.logarithmic {
		b.ScaleDistribution(logScale())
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

// A course shows one run's values against the round.
type course struct {
	title, about, unit string
	query
	logarithmic bool
}

func (c course) builder(id, width uint32) cog.Builder[dashboard.Panel] {
	type object = map[string]any
	c.expr = orElse(c.expr, "round", "0", "NaN") // with no rows, the panel would show an error
	b := trend.NewPanelBuilder().Id(id).Span(width).Height(8).
		Title(c.title).Description(c.about).Unit(c.unit).
		Datasource(datasource).WithTarget(c.query.builder(0).Instant().Format(prometheus.PromQueryFormatTable)).
		// The panel needs ascending numbers for x, and a label is text.
		Transformations([]dashboard.DataTransformerConfig{
			{Id: "convertFieldType", Options: object{"conversions": []object{{"targetField": "round", "destinationType": "number"}}}},
			{Id: "sortBy", Options: object{"sort": []object{{"field": "round"}}}},
			{Id: "organize", Options: object{"excludeByName": object{"Time": true}, "renameByName": object{"Value": c.legend}}},
		}).
		XField("round").
		// The unit and the scale would apply to both axes.
		OverrideByName("round", []dashboard.DynamicConfigValue{
			{Id: "unit", Value: "none"},
			{Id: "decimals", Value: 0},
			{Id: "custom.axisLabel", Value: "round"},
			{Id: "custom.scaleDistribution", Value: common.ScaleDistributionConfig{Type: common.ScaleDistributionLinear}},
		}).
		LineWidth(2).ShowPoints(common.VisibilityModeAlways).Legend(legend()).Tooltip(tooltip())
	if c.logarithmic {
		b.ScaleDistribution(logScale())
	} else {
		b.AxisSoftMin(0)
	}
	return b
}

func legend() *common.VizLegendOptionsBuilder {
	return common.NewVizLegendOptionsBuilder().ShowLegend(true).DisplayMode(common.LegendDisplayModeList).Placement(common.LegendPlacementBottom)
}

func tooltip() *common.VizTooltipOptionsBuilder {
	return common.NewVizTooltipOptionsBuilder().Mode(common.TooltipDisplayModeMulti).Sort(common.SortOrderDescending)
}

func logScale() *common.ScaleDistributionConfigBuilder {
	return common.NewScaleDistributionConfigBuilder().Type(common.ScaleDistributionLog).Log(10)
}

func fixedColor(color string) []dashboard.DynamicConfigValue {
	return []dashboard.DynamicConfigValue{{Id: "color", Value: dashboard.FieldColor{Mode: dashboard.FieldColorModeIdFixed, FixedColor: &color}}}
}
