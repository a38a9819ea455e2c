package main

import (
	"encoding/json"
	"os"
	"testing"

	"github.com/google/go-cmp/cmp"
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
