package questionnaire

import (
	"publicgood/internal/economy"
	"publicgood/internal/scenario"
	"publicgood/internal/text"
)

// approval asks which projects a person supports. A withdrawn project is not offered.
type approval struct{ good }

// offered returns the indexes of the projects that have a field.
func (q approval) offered() (indexes []int) {
	for j, project := range q.Terms.Projects {
		if project.Cost != economy.WithdrawnCost {
			indexes = append(indexes, j)
		}
	}
	return indexes
}

// title returns what people call the project at an index.
func (q approval) title(j int) string {
	if titles := q.ProjectNotes.Titles; titles != nil && titles[j] != "" {
		return text.Printable(titles[j])
	}
	return text.Printable(q.Terms.Projects[j].Name)
}

func (q approval) Sheet(Person) Sheet {
	sheet := Sheet{
		Question: "Which projects do you support?",
		Explanation: []string{
			"There is " + q.words.Money(q.Terms.Budget) + " to spend.",
			"Tick the projects that you support, as many as you like.",
		},
		Promise: "The projects are paid for from that budget, so you get no bill.",
	}
	for i, j := range q.offered() {
		sheet.Fields = append(sheet.Fields, Field{
			Name: fieldName(i), Label: q.title(j), Control: Checkbox,
			Hint: "It costs " + q.words.Money(q.Terms.Projects[j].Cost) + ".",
		})
	}
	sheet.readBack = func(ticks []float64) (lines []string) {
		for i, f := range sheet.Fields {
			if ticks[i] != 0 {
				lines = append(lines, "You support: "+f.Label)
			}
		}
		if lines == nil {
			return []string{"You support none of the projects."}
		}
		return lines
	}
	return sheet
}

func (q approval) Entry(_ Person, ticks []float64) scenario.Values {
	supports := []string{}
	for i, j := range q.offered() {
		if ticks[i] != 0 {
			supports = append(supports, q.Terms.Projects[j].Name)
		}
	}
	return scenario.Values{"supports": supports}
}
