package web

import (
	"cmp"
	"crypto/rand"
	"errors"
	"net/http"
	"strings"
	"time"

	"publicgood/internal/ask"
)

// A cookie leads whoever has joined back to their own page. It opens nothing that their link does not.
const (
	cookieName = "publicgood-"
	cookieLife = 90 * 24 * time.Hour
)

// roomPage asks for a name.
type roomPage struct {
	frame
	Request       string // a secret that makes a repeat of this form the same request
	Name, Problem string
}

// returning returns the path of the page of the member who joined with this browser, or "".
func (s *server) returning(r *http.Request) string {
	cookie, err := r.Cookie(cookieName + s.meeting.Keys.Room)
	if err != nil {
		return ""
	}
	if _, err := s.meeting.MemberStatus(cookie.Value); err != nil {
		return ""
	}
	return s.memberPath(cookie.Value)
}

func (s *server) roomPath() string { return s.address.Path + "/r/" + s.meeting.Keys.Room }

func (s *server) roomPage() roomPage {
	return roomPage{frame: s.frame("Join", s.roomPath(), ""), Request: rand.Text()}
}

// askForCode is the page for somebody who types the server's address alone. It leads to the room once it has the code.
func (s *server) askForCode(w http.ResponseWriter, r *http.Request) error {
	code := strings.Join(strings.Fields(r.FormValue("code")), "")
	switch {
	case !s.meeting.HasRoom():
		return ask.ErrNoLink
	case s.meeting.IsRoom(code):
		return redirect(w, r, s.roomPath())
	}
	return render(w, http.StatusOK, "code.html", struct {
		frame
		Code string
	}{frame{Title: "Join", Path: s.address.Path + "/"}, code})
}

func (s *server) showRoom(w http.ResponseWriter, r *http.Request) error {
	if path := s.returning(r); path != "" {
		return redirect(w, r, path)
	}
	if !s.meeting.Status().CanJoin {
		return ask.ErrRoomClosed
	}
	return render(w, http.StatusOK, "room.html", s.roomPage())
}

// join makes a member, and leads to their page.
func (s *server) join(w http.ResponseWriter, r *http.Request) error {
	if path := s.returning(r); path != "" {
		return redirect(w, r, path)
	}
	p := s.roomPage()
	p.Name, p.Request = r.PostFormValue("name"), cmp.Or(r.PostFormValue("request"), p.Request)
	if !s.joins.Allow() {
		w.Header().Set("Retry-After", "5")
		p.Problem = "Too many are joining at once. Wait a few seconds, and try again."
		return render(w, http.StatusTooManyRequests, "room.html", p)
	}
	token, err := s.meeting.Join(p.Name, p.Request)
	if refusal, isRefusal := errors.AsType[ask.Refusal](err); isRefusal && refusal != ask.ErrRoomClosed && refusal != ask.ErrRoomFull {
		p.Problem = string(refusal)
		return render(w, http.StatusUnprocessableEntity, "room.html", p)
	}
	if err != nil {
		return err
	}
	http.SetCookie(w, &http.Cookie{
		Name: cookieName + s.meeting.Keys.Room, Value: token, Path: s.address.Path + "/r/", MaxAge: int(cookieLife.Seconds()),
		HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: s.address.Scheme == "https",
	})
	return redirect(w, r, s.memberPath(token))
}
