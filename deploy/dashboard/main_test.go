package main

import (
	"encoding/json"
	"os"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/grafana/grafana-foundation-sdk/go/cog/plugins"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
)

const committed = "../grafana/dashboards/publicgood.json"

func TestCommittedDashboardIsTheGeneratedOne(t *testing.T) {
	want, err := render()
	if err != nil {
		t.Fatal(err)
	}
	got, err := os.ReadFile(committed)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(string(want), string(got)); diff != "" {
		t.Errorf("run \"go generate ./...\" in deploy (-generated +committed):\n%s", diff)
	}
}

func TestPanelsAreExplainedAndTileTheGrid(t *testing.T) {
	contents, err := render()
	if err != nil {
		t.Fatal(err)
	}
	var board struct {
		Panels []struct {
			Type, Title, Description string
			GridPos                  struct{ X, Y, W, H int }
			FieldConfig              struct{ Defaults struct{ Unit string } }
		}
	}
	if err := json.Unmarshal(contents, &board); err != nil || len(board.Panels) == 0 {
		t.Fatalf("no panels (%v)", err)
	}

	var x, y int // where the next panel belongs
	for _, p := range board.Panels {
		if p.Type != "row" && (p.Description == "" || p.FieldConfig.Defaults.Unit == "") {
			t.Errorf("%q lacks a description or a unit", p.Title)
		}
		if p.GridPos.X != x || p.GridPos.Y != y {
			t.Errorf("%q is at %+v, want x %d and y %d", p.Title, p.GridPos, x, y)
		}
		if x += p.GridPos.W; x == gridColumns {
			x, y = 0, y+p.GridPos.H
		}
	}
	if x != 0 {
		t.Errorf("the last line is %d columns wide, want %d", x, gridColumns)
	}
}

// The SDK's types are generated from Grafana's schemas.
func TestPanelsFitGrafanasSchemas(t *testing.T) {
	plugins.RegisterDefaultPlugins()
	contents, err := render()
	if err != nil {
		t.Fatal(err)
	}
	var board dashboard.Dashboard //nolint:staticcheck // It is the schema that render writes.
	// It reports success as an empty list of errors.
	if err := board.UnmarshalJSONStrict(contents); err != nil && err.Error() != "" {
		t.Fatal(err)
	}
	if refresh, err := time.ParseDuration(*board.Refresh); err != nil || refresh < 5*time.Second {
		t.Errorf("Grafana refuses a refresh of %s", *board.Refresh)
	}
}
