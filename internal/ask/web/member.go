package web

import (
	"errors"
	"io"
	"net/http"
	"slices"

	"publicgood/internal/ask"
	"publicgood/internal/report/account"
	"publicgood/internal/report/page"
)

// memberPage is a member's form with any receipt, or else what came of the answers.
type memberPage struct {
	frame
	ask.MemberView
	Problem string  // why what was posted has not been saved
	History history // of a game

	Decision *account.Public // set if the member has no statement to show in its place
	LeftOut  bool            // the member gave no answer, and the rule gave them no bill
}

func (s *server) memberPath(token string) string { return s.address.Path + "/m/" + token }

// showMember shows the form until there is a decision, and then the member's own statement.
func (s *server) showMember(w http.ResponseWriter, r *http.Request) error {
	view, err := s.meeting.Member(r.PathValue("key"))
	if err != nil {
		return err
	}
	if row := billOf(view); row >= 0 {
		return renderReport(w, func(out io.Writer) error { return page.WriteStatement(out, view.Result, row) })
	}
	if view.Result != nil && view.Result.Election != nil { // A voter has no bill, so the public page says it all.
		return renderDecision(w, view.Status)
	}
	return render(w, http.StatusOK, "member.html", s.memberPage(r, view))
}

// billOf returns the index of a member among the decision's bills, or -1 if they have none.
func billOf(view ask.MemberView) int {
	if view.HasBills() {
		for row, name := range view.Result.Agents.Names.All() {
			if name == view.Name {
				return row
			}
		}
	}
	return -1
}

func (s *server) memberPage(r *http.Request, view ask.MemberView) memberPage {
	p := memberPage{
		frame:      s.frame(view.Sheet.Question, s.memberPath(r.PathValue("key")), view.MemberVersion),
		MemberView: view,
		History:    s.historyOf(ask.Turns(view.Game, view.Name)),
	}
	if view.Result != nil {
		p.Decision = new(account.PublicOf(view.Result))
		p.LeftOut = view.HasBills() && slices.Contains(view.Result.Absent, view.Name) && billOf(view) < 0
	}
	return p
}

// saveAnswer leads to the receipt. If the answer was not saved, it shows the form again with what was typed, and no receipt.
func (s *server) saveAnswer(w http.ResponseWriter, r *http.Request) error {
	view, err := s.meeting.Answer(r.PathValue("key"), stageOf(r), r.PostFormValue)
	if errors.Is(err, ask.ErrNoLink) {
		return err
	}
	p := s.memberPage(r, view)
	code := http.StatusUnprocessableEntity
	switch {
	case err == nil:
		return redirect(w, r, p.Path)
	case errors.Is(err, ask.ErrMistyped):
		p.Problem = "Please correct what is marked below, and send the form again."
	default:
		code, p.Problem = s.explain(err)
	}
	return render(w, code, "member.html", p)
}

func (s *server) showMemberVersion(w http.ResponseWriter, r *http.Request) error {
	status, err := s.meeting.MemberStatus(r.PathValue("key"))
	if err != nil {
		return err
	}
	return writeVersion(w, status.MemberVersion)
}

func (s *server) showMemberDecision(w http.ResponseWriter, r *http.Request) error {
	status, err := s.meeting.MemberStatus(r.PathValue("key"))
	if err != nil {
		return err
	}
	return renderDecision(w, status)
}
