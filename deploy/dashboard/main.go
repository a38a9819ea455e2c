// Command dashboard writes the Grafana dashboard to the file that it is given.
package main

//go:generate go run . ../grafana/dashboards/publicgood.json

import (
	"bytes"
	"encoding/json"
	"log"
	"os"

	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: dashboard FILE")
	}
	contents, err := render()
	if err == nil {
		err = os.WriteFile(os.Args[1], contents, 0o644)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func render() ([]byte, error) {
	//nolint:staticcheck // Its successor writes a schema that older Grafanas cannot load.
	board := dashboard.NewDashboardBuilder("publicgood").
		Uid("publicgood").
		Description("The runs of a scenario: its planners, its agents and their bus.").
		Time("now-5m", "now").
		Refresh("5s"). // Grafana refuses to import a shorter one
		Timepicker(dashboard.NewTimePickerBuilder().RefreshIntervals([]string{"5s", "10s", "1m", "5m"})).
		Tooltip(dashboard.DashboardCursorSyncCrosshair).
		WithVariable(dashboard.NewDatasourceVariableBuilder("datasource").Label("Data source").Type("prometheus")).
		WithVariable(dashboard.NewQueryVariableBuilder("scenario").Label("Scenario").Datasource(datasource).
			Query(dashboard.StringOrMap{String: new("label_values(publicgood_run_info, scenario)")}).
			Refresh(dashboard.VariableRefreshOnTimeRangeChanged).Sort(dashboard.VariableSortAlphabeticalAsc))

	var id uint32 // the SDK numbers nothing
	for _, row := range rows() {
		id++
		board.WithRow(dashboard.NewRowBuilder(row.question).Id(id))
		for _, panel := range row.panels {
			id++
			board.WithPanel(panel.builder(id, gridColumns/uint32(len(row.panels))))
		}
	}
	built, err := board.Build()
	if err != nil {
		return nil, err
	}

	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	err = encoder.Encode(built)
	return out.Bytes(), err
}
