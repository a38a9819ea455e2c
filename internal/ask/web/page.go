package web

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"net/http"
	"sync"
	"time"
	"unicode/utf8"

	"publicgood/internal/ask"
	"publicgood/internal/report/display"
	"publicgood/internal/report/page"
	"publicgood/internal/text"
)

var (
	//go:embed *.html
	files embed.FS
	//go:embed style.css
	style string
	//go:embed watch.js
	script string
)

// policy allows the one style sheet and the one script, by their digests, and requests to this server alone.
var policy = fmt.Sprintf("default-src 'none'; style-src '%s'; script-src '%s'; connect-src 'self'; img-src data:; "+
	"form-action 'self'; base-uri 'none'; frame-ancestors 'none'", digest(style), digest(script))

// digest returns the source by which a content security policy allows a text.
func digest(contents string) string {
	sum := sha256.Sum256([]byte(contents))
	return "sha256-" + base64.StdEncoding.EncodeToString(sum[:])
}

// templates are parsed on first use, since the planner's other commands serve no page.
var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"style":   func() template.CSS { return template.CSS(style) },
		"script":  func() template.JS { return template.JS(script) },
		"text":    text.Printable,
		"count":   display.Integer[int],
		"counted": display.Counted[int],
		"when":    func(t time.Time) string { return t.Local().Format("2 January 2006 at 15:04 MST") },
		"qr":      qrCode,
	}).ParseFS(files, "*"))
})

// frame is what surrounds the content of every page.
type frame struct {
	Subject string // what is being decided; empty for a visitor who has no right to know
	Title   string
	Path    string // of the page itself
	Watched string // a version; if it is set, the page reloads once Path/version gives another
}

// frame returns the frame of a page that the visitor has a link to.
func (s *server) frame(title, path, version string) frame {
	return frame{Subject: s.meeting.Plan.Subject(), Title: title, Path: path, Watched: version}
}

// render answers with the template of this name.
func render(w http.ResponseWriter, code int, name string, content any) error {
	return respond(w, code, func(out io.Writer) error { return templates().ExecuteTemplate(out, name, content) })
}

// renderReport answers with a public page or a statement, which have a style sheet and a policy of their own.
func renderReport(w http.ResponseWriter, write func(io.Writer) error) error {
	return respond(w, http.StatusOK, func(out io.Writer) error {
		err := write(out)
		if err == nil {
			w.Header().Set("Content-Security-Policy", page.MemberPolicy()+"; frame-ancestors 'none'")
		}
		return err
	})
}

// respond answers with a whole page, or writes nothing and returns an error.
func respond(w http.ResponseWriter, code int, write func(io.Writer) error) error {
	var body bytes.Buffer
	if err := write(&body); err != nil {
		return err
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(code)
	_, _ = body.WriteTo(w) // The browser may have gone, and nobody is left to tell.
	return nil
}

// notice answers with a page that has only a message, and a way back if that path is given.
func (s *server) notice(w http.ResponseWriter, code int, message, back string) {
	content := struct {
		frame
		Message, Back string
	}{frame{Title: "That did not work"}, message, back}
	if err := render(w, code, "notice.html", content); err != nil {
		http.Error(w, message, code)
	}
}

// errNotYet is the refusal of a page or a file that needs a decision.
const errNotYet ask.Refusal = "There is no decision yet, or it has been withdrawn."

// renderDecision answers with the public page of the decision.
func renderDecision(w http.ResponseWriter, status ask.Status) error {
	if status.Result == nil {
		return errNotYet
	}
	return renderReport(w, func(out io.Writer) error { return page.WritePublic(out, status.Result) })
}

// writeVersion answers a page that asks whether it is out of date.
func writeVersion(w http.ResponseWriter, version string) error {
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	_, _ = io.WriteString(w, version)
	return nil
}

// download answers with a CSV file. Excel needs a byte-order mark to read UTF-8,
// but the mark trips simple scripts, so the file gets one only if it is not all ASCII.
func download(w http.ResponseWriter, name string, table []byte) error {
	w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	w.Header().Set("Content-Disposition", `attachment; filename="`+name+`"`)
	if utf8.RuneCount(table) < len(table) {
		_, _ = io.WriteString(w, "\ufeff")
	}
	_, _ = w.Write(table)
	return nil
}
