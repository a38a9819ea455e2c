package questionnaire

import (
	"publicgood/internal/economy"
	"publicgood/internal/scenario"
	"publicgood/internal/text"
)

// approval asks which projects a person supports. A withdrawn project is not offered.
type approval struct{ good }

// offered returns the projects that have a field, in the scenario's order.
func (q approval) offered() (projects []economy.Project) {
	for _, project := range q.Terms.Projects {
		if project.Cost != economy.WithdrawnCost {
			projects = append(projects, project)
		}
	}
	return projects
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
	for i, project := range q.offered() {
		sheet.Fields = append(sheet.Fields, Field{
			Name: fieldName(i), Label: text.Printable(project.Name), Control: Checkbox,
			Hint: "It costs " + q.words.Money(project.Cost) + ".",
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
	for i, project := range q.offered() {
		if ticks[i] != 0 {
			supports = append(supports, project.Name)
		}
	}
	return scenario.Values{"supports": supports}
}
