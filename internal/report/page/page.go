// Package page writes a result, a comparison or a sweep as one HTML file that
// needs no script and no network.
package page

import (
	"bufio"
	"embed"
	"fmt"
	"html/template"
	"io"
	"strings"
	"sync"

	"publicgood/internal/report/account"
	"publicgood/internal/report/chart"
	"publicgood/internal/report/display"
	"publicgood/internal/result"
	"publicgood/internal/text"
)

// A page lists a roster of up to listedAgents whole. Of a longer roster it lists the largest and the smallest
// bills. If that roster has at most foldedAgents, the reader can also unfold a list of all.
const (
	listedAgents = 25
	foldedAgents = 1000
)

// listedRows is the most periods of a game that a page lists. Its plot shows them all.
const listedRows = 30

// slotWidth is the width that marks may take around a name on an axis of names, which are 1 apart.
const slotWidth = 0.6

//go:embed *.html page.css chart.css titles.css
var files embed.FS

// templates are parsed on first use, since most runs write no page.
var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").
		Funcs(template.FuncMap{
			"text": text.Printable, "prose": prose, "layOut": layOut,
			"barOf": barOf, "figure": display.Figure, "percent": account.Percent,
		}).
		ParseFS(files, "*"))
})

// layouts has, for each subject, the functions that add to a page what only that subject has.
var layouts = [...]struct {
	result     func(*resultPage, *result.Result, []result.Round)
	comparison func(*comparisonPage, *account.Comparison)
}{
	account.OneGood:  {(*resultPage).showGood, (*comparisonPage).compareGoods},
	account.Game:     {(*resultPage).showGame, (*comparisonPage).compareGames},
	account.Election: {(*resultPage).showElection, (*comparisonPage).compareElections},
}

// A heading is the top of any page.
type heading struct {
	Class    string   // the class of the page's body, which sets its colour
	Badge    string   // a word or two before the scenario's name, such as "converged" or "sweep"
	Scenario string   // as the user gave it
	Private  []string // a warning that opens a page with members' own figures
	Title    string
	Lead     []string // sentences below the title
	Remarks  []account.Remark
}

// privateWarning opens a page that shows what each member pays.
const privateWarning = "This page holds private figures: a member's bill or gain can reveal what the good is worth to them."

// A figure is a chart with sentences above it and a legend below it. Any of these parts may be missing.
type figure struct {
	Caption   string
	Sentences []string
	Chart     *chart.Chart
	Legend    []string
}

// A section is a table of the account, below the figure that illustrates it, if there is one.
type section struct {
	account.Section
	Figure *figure
}

// illustrated returns the sections of an account, of which the first gets the figure. The figure may be nil.
func illustrated(told []account.Section, first *figure) []section {
	sections := make([]section, len(told))
	for i, s := range told {
		sections[i] = section{Section: s}
	}
	if len(sections) > 0 {
		sections[0].Figure = first
	}
	return sections
}

// write fills the template of this name with a page's content.
func write(w io.Writer, name string, page any) error {
	out := bufio.NewWriter(w)
	if err := templates().ExecuteTemplate(out, name, page); err != nil {
		return err
	}
	return out.Flush()
}

// colour returns the classes of the i-th of several curves. Three dash patterns tell apart the curves that
// share a colour.
func colour(i int) string {
	const colours, dashes = 9, 3 // as in page.css
	return fmt.Sprintf("colour%d dash%d", i%colours, i/colours%dashes)
}

// prose joins sentences into escaped HTML. It keeps a browser from breaking a short word at a hyphen, as in
// 1e-9.
func prose(sentences []string) template.HTML {
	const longestWhole = 20 // a longer word must be free to break on a phone
	words := strings.Split(strings.Join(sentences, " "), " ")
	for i, word := range words {
		words[i] = template.HTMLEscapeString(word)
		if strings.Contains(word, "-") && len(word) <= longestWhole {
			words[i] = `<span class="whole">` + words[i] + "</span>"
		}
	}
	return template.HTML(strings.Join(words, " "))
}
