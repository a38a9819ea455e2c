package page

import (
	"crypto/sha256"
	_ "embed" // for the style sheet
	"encoding/base64"
	"errors"
	"fmt"
	"html/template"
	"io"
	"math"

	"publicgood/internal/report/account"
	"publicgood/internal/result"
)

//go:embed member.css
var memberRules string

//go:embed titles.css
var titleRules string

// ChartStyle is the style sheet of every chart. The page that holds a chart sets the colours that it names.
//
//go:embed chart.css
var ChartStyle string

// memberStyle is the style sheet of the public page and the statements.
var memberStyle = ChartStyle + memberRules + titleRules

// MemberPolicy returns the content security policy of the public page and the statements. It allows their one style
// sheet, by its digest, and nothing else. The pages state the policy themselves, and a server can send it as a header.
func MemberPolicy() string {
	digest := sha256.Sum256([]byte(memberStyle))
	return fmt.Sprintf("default-src 'none'; style-src 'sha256-%s'; img-src data:; base-uri 'none'; form-action 'none'",
		base64.StdEncoding.EncodeToString(digest[:]))
}

// StatementMark is near the start of every statement, and tells it apart from a user's own file.
const StatementMark = `<meta name="generator" content="publicgood statement">`

// memberPage is what public.html or statement.html shows. The public page has only the Public part of the Statement.
type memberPage struct {
	account.Statement
	Sections []section // only on the public page
	Mark     template.HTML
	Policy   string
	Style    template.CSS
}

// writeMemberPage fills the template of this name with a page's content, and adds the style sheet.
func writeMemberPage(w io.Writer, name string, p memberPage) error {
	p.Policy, p.Style = MemberPolicy(), template.CSS(memberStyle)
	return write(w, name, p)
}

// WritePublic writes the page that every member may see, for a result of any status.
func WritePublic(w io.Writer, r *result.Result) error {
	p := memberPage{Statement: account.Statement{Public: account.PublicOf(r)}}
	p.Sections = illustrated(account.PublicSections(r, listedRows), publicCourse(r))
	return writeMemberPage(w, "public.html", p)
}

// WriteStatement writes the statement of the member at an index of r's agents. It refuses a result that sends no bills.
func WriteStatement(w io.Writer, r *result.Result, member int) error {
	if !account.SendsBills(r) {
		return errors.New("the run sends no bills, so it has no statements")
	}
	return writeMemberPage(w, "statement.html", memberPage{Statement: account.StatementOf(r, member), Mark: StatementMark})
}

// A voteBar draws a count as one bar, of which the left part is the votes for. Its figures are in per cent of its width.
type voteBar struct {
	For    float64
	Needed float64 // where the votes for must reach
}

// barOf returns the bar of a count, or nil if nobody voted for or against.
func barOf(c account.Contest) *voteBar {
	if math.IsNaN(c.PartFor()) {
		return nil
	}
	percent := func(part float64) float64 { return math.Round(part*1000) / 10 }
	return &voteBar{For: percent(c.PartFor()), Needed: percent(c.Needed)}
}
