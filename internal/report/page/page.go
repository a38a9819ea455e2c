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
	"publicgood/internal/text"
)

// A page lists up to listedAgents in the open. Of a longer roster it lists the
// two ends, and up to foldedAgents it has a folded list of all.
const (
	listedAgents = 25
	foldedAgents = 1000
)

//go:embed *.html page.css
var files embed.FS

// templates are parsed on first use, since most runs write no page.
var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").
		Funcs(template.FuncMap{"text": text.Printable, "prose": prose, "layOut": layOut}).
		ParseFS(files, "*"))
})

// A heading is the top of any page.
type heading struct {
	Class, Badge string
	Scenario     string // as the user gave it
	Title        string
	Lead         []string
	Remarks      []account.Remark
}

// A figure is a chart with what a reader needs to know of it. Either may be missing.
type figure struct {
	Caption   string
	Sentences []string
	Chart     *chart.Chart
	Legend    []string
}

func write(w io.Writer, name string, page any) error {
	out := bufio.NewWriter(w)
	if err := templates().ExecuteTemplate(out, name, page); err != nil {
		return err
	}
	return out.Flush()
}

// colour returns the class of the i-th of several lines. Dashes tell apart those that share a colour.
func colour(i int) string {
	const colours = 9
	return fmt.Sprintf("colour%d dash%d", i%colours, i/colours%3)
}

// prose joins sentences, and keeps a browser from breaking a line at the hyphen of 1e-9.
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
