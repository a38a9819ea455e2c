package report

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"publicgood/internal/planner/report/display"
	"publicgood/internal/result"
)

// A figure is a numeric field of result.Agent. JSON, CSV and the workbook all
// take their names and order from that type.
type figure struct {
	name     string
	field    int
	optional bool
}

// of returns an agent's figure, and whether it has one. agent comes from fieldsOf.
func (f figure) of(agent reflect.Value) (float64, bool) {
	v := agent.Field(f.field)
	if f.optional {
		if v.IsNil() {
			return 0, false
		}
		v = v.Elem()
	}
	return v.Float(), true
}

func fieldsOf(a *result.Agent) reflect.Value { return reflect.ValueOf(a).Elem() }

// figuresOf lists the figures that every result has, and those others that any
// of the agents has. It lets a streaming writer refuse a figure that is not
// finite before it has written a byte.
func figuresOf(agents []result.Agent) ([]figure, error) {
	var all []figure
	for field := range reflect.TypeFor[result.Agent]().Fields() {
		if kind := field.Type.Kind(); kind != reflect.String {
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			all = append(all, figure{name, field.Index[0], kind == reflect.Pointer})
		}
	}
	present := make([]bool, reflect.TypeFor[result.Agent]().NumField())
	for i := range agents {
		fields := fieldsOf(&agents[i])
		for _, f := range all {
			v, has := f.of(fields)
			if !display.Finite(v) {
				return nil, fmt.Errorf("agent %q has a figure that is not finite: %v", agents[i].Name, v)
			}
			present[f.field] = present[f.field] || has
		}
	}
	return slices.DeleteFunc(all, func(f figure) bool { return f.optional && !present[f.field] }), nil
}
