package web

import (
	"net/http"
	"slices"
	"strconv"

	"publicgood/internal/ask"
	"publicgood/internal/economy"
	"publicgood/internal/report/account"
	"publicgood/internal/report/display"
	"publicgood/internal/result"
	"publicgood/internal/rule/solve/majority"
)

// organiserPage shows who has answered, and never what.
type organiserPage struct {
	frame
	ask.Status
	Members         []ask.Person
	Projector, Room string // links; the second is empty without a room

	Decision     *account.Public
	Why          string // there is no decision
	Alternatives []ask.Alternative
}

func (s *server) organiserPath() string { return s.address.Path + "/o/" + s.meeting.Keys.Organiser }

func (s *server) organiserPage(title string) organiserPage {
	status, people := s.meeting.People()
	p := organiserPage{
		frame: s.frame(title, s.organiserPath(), ""), Status: status, Members: people, Projector: s.address.Projector(s.meeting),
	}
	if status.CanJoin {
		p.Room = s.address.Room(s.meeting)
	}
	return p
}

func (s *server) showOrganiser(w http.ResponseWriter, _ *http.Request) error {
	p := s.organiserPage("Organiser")
	p.Watched = p.Version
	if p.Result != nil {
		p.Decision = new(account.PublicOf(p.Result))
		if !p.Result.Status.Solved() {
			var ruleIsAtFault bool
			if p.Why, ruleIsAtFault = whyUndecided(p.Result); ruleIsAtFault {
				p.Alternatives = s.meeting.Alternatives()
			}
		}
	}
	return render(w, http.StatusOK, "organiser.html", p)
}

// whyUndecided explains a run that reached no decision. It also reports whether another rule might reach one.
func whyUndecided(r *result.Result) (why string, ruleIsAtFault bool) {
	switch t := r.Turnout; {
	case t != nil && (t.VotesPresent == 0 || !majority.Reaches(t.VotesPresent, r.Settings.Quorum*t.Votes)):
		return "Too few have answered for the decision to count. Reopen the answers, and remind those who are missing.", false
	case r.Status == result.NotConverged && r.Counts != nil && r.Allocation == nil:
		return "The votes go round in a circle: every choice that could win loses a vote to another. So there is no winner.", true
	case r.Status == result.NotConverged && r.Outcome == economy.Voluntary:
		return "The gifts did not settle: in each case that was tried, somebody would rather change their gift.", true
	}
	return "The rule found no result for these answers. It reported: " + r.Reason, true
}

// confirmation asks the organiser before a step that is hard to undo.
type confirmation struct {
	frame
	Warning        string
	Action, Button string
	Stage          int
}

// confirm answers with a page whose button posts the same request again, with the field confirmed.
func (s *server) confirm(w http.ResponseWriter, stage int, action, button, question, warning string) error {
	c := confirmation{s.frame(question, s.organiserPath(), ""), warning, action, button, stage}
	return render(w, http.StatusOK, "confirm.html", c)
}

func isConfirmed(r *http.Request) bool { return r.PostFormValue("confirmed") != "" }

// decide asks first if people could still answer, since everybody sees a decision at once.
func (s *server) decide(w http.ResponseWriter, r *http.Request) error {
	status := s.meeting.Status()
	silent := status.People - status.Answered
	if status.Open && !status.IsGame() && status.Answered > 0 && silent > 0 && !isConfirmed(r) {
		return s.confirm(w, stageOf(r), "decide", "Decide", "Decide without "+display.Counted(silent, "member")+"?",
			"Not everybody has answered. If you go on, the answers close, and every member sees the result at once.")
	}
	return s.act(func() error { return s.meeting.Decide(stageOf(r)) })(w, r)
}

// reopen asks first if members may have been sent their bills.
func (s *server) reopen(w http.ResponseWriter, r *http.Request) error {
	if status := s.meeting.Status(); status.Result != nil && status.Result.Status.Solved() && !isConfirmed(r) {
		return s.confirm(w, status.Stage, "reopen", "Reopen the answers", "Withdraw the decision?",
			"The decision and any statements will no longer hold, so tell the members. "+
				"Whoever compares two decisions can learn what changed in between.")
	}
	return s.act(s.meeting.Reopen)(w, r)
}

// restart asks again under another rule, or starts a game again once that is confirmed.
func (s *server) restart(w http.ResponseWriter, r *http.Request) error {
	if s.meeting.Status().IsGame() && !isConfirmed(r) {
		return s.confirm(w, stageOf(r), "restart", "Start again", "Start the game again?",
			"Everybody goes back to period 1. Download the moves first if you want to keep them.")
	}
	return s.act(func() error { return s.meeting.Restart(stageOf(r), economy.Outcome(r.PostFormValue("outcome"))) })(w, r)
}

// act returns a handler that makes a change, and leads back to the organiser's page.
func (s *server) act(change func() error) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		if err := change(); err != nil {
			return err
		}
		return redirect(w, r, s.organiserPath())
	}
}

// actOnPerson returns a handler that makes a change to the person in the path, and leads back to the page about them.
func (s *server) actOnPerson(change func(id int) error) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		id, err := strconv.Atoi(r.PathValue("id"))
		if err != nil {
			return ask.ErrNoPerson
		}
		if err := change(id); err != nil {
			return err
		}
		return redirect(w, r, s.organiserPath()+"/members/"+strconv.Itoa(id))
	}
}

// showPerson shows one person's link, with the buttons that replace it and that remove the person.
func (s *server) showPerson(w http.ResponseWriter, r *http.Request) error {
	p := s.organiserPage("A member")
	i := slices.IndexFunc(p.Members, func(m ask.Person) bool { return strconv.Itoa(m.ID) == r.PathValue("id") })
	if i < 0 {
		return ask.ErrNoPerson
	}
	p.Members = p.Members[i : i+1]
	return render(w, http.StatusOK, "person.html", p)
}

func (s *server) showSlips(w http.ResponseWriter, _ *http.Request) error {
	return render(w, http.StatusOK, "slips.html", s.organiserPage("Slips to print"))
}

func (s *server) showVersion(w http.ResponseWriter, _ *http.Request) error {
	return writeVersion(w, s.meeting.Status().Version)
}

func (s *server) showDecision(w http.ResponseWriter, _ *http.Request) error {
	return renderDecision(w, s.meeting.Status())
}

func (s *server) downloadLinks(w http.ResponseWriter, _ *http.Request) error {
	return download(w, "links.csv", s.meeting.LinksCSV())
}

func (s *server) downloadDues(w http.ResponseWriter, _ *http.Request) error {
	status := s.meeting.Status()
	if !status.HasBills() {
		return errNotYet
	}
	return download(w, "due.csv", ask.DuesCSV(status.Result))
}

func (s *server) downloadMoves(w http.ResponseWriter, _ *http.Request) error {
	return download(w, "moves.csv", s.meeting.MovesCSV())
}
