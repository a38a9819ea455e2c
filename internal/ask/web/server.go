// Package web serves a meeting as plain pages, whose forms work without a script.
//
// A secret in the path is the only credential. So the log and the metrics get a request's
// route and never its path, no page refers to another site, and a GET changes nothing.
package web

import (
	"errors"
	"log/slog"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"golang.org/x/time/rate"

	"publicgood/internal/ask"
)

// Limits on a request.
const (
	maxBodyBytes   = 64 << 10
	maxHeaderBytes = 16 << 10

	headerTimeout = 10 * time.Second
	readTimeout   = 30 * time.Second
	writeTimeout  = 2 * time.Minute // This includes a decision.
	idleTimeout   = time.Minute
)

// A lecture hall can join at once, and after that a room takes so many attempts each second.
// The limit is not by address, because a whole class may share one.
const (
	joinBurst      = 300
	joinsPerSecond = 5
)

// server holds what the handlers share.
type server struct {
	meeting *ask.Meeting
	address Address
	log     *slog.Logger
	joins   *rate.Limiter
}

// NewServer returns the server of a meeting's pages.
func NewServer(meeting *ask.Meeting, address Address, registry prometheus.Registerer, log *slog.Logger) *http.Server {
	s := &server{meeting: meeting, address: address, log: log, joins: rate.NewLimiter(joinsPerSecond, joinBurst)}
	requests := promauto.With(registry).NewCounterVec(prometheus.CounterOpts{
		Name: "publicgood_ask_requests_total", Help: "Requests for pages, by route and status code.",
	}, []string{"route", "code"})
	mux := http.NewServeMux()
	for pattern, handle := range s.routes() {
		counter := requests.MustCurryWith(prometheus.Labels{"route": pattern})
		mux.Handle(pattern, promhttp.InstrumentHandlerCounter(counter, s.answerErrors(pattern, handle)))
	}
	return &http.Server{
		Handler:           s.guard(mux),
		MaxHeaderBytes:    maxHeaderBytes,
		ReadHeaderTimeout: headerTimeout, ReadTimeout: readTimeout, WriteTimeout: writeTimeout, IdleTimeout: idleTimeout,
		ErrorLog: slog.NewLogLogger(log.Handler(), slog.LevelWarn),
	}
}

// A handler answers a request, or returns an error without having written anything.
type handler func(http.ResponseWriter, *http.Request) error

// routes returns every handler by its pattern.
func (s *server) routes() map[string]handler {
	organiser, projector := only(s.meeting.IsOrganiser), only(s.meeting.IsProjector)
	room := only(s.meeting.IsRoom)
	return map[string]handler{
		"/": func(http.ResponseWriter, *http.Request) error { return ask.ErrNoLink },

		"GET /m/{key}":          s.showMember,
		"POST /m/{key}":         s.saveAnswer,
		"GET /m/{key}/version":  s.showMemberVersion,
		"GET /m/{key}/decision": s.showMemberDecision,

		"GET /{$}":      s.askForCode,
		"GET /r/{key}":  room(s.showRoom),
		"POST /r/{key}": room(s.join),

		"GET /p/{key}":         projector(s.showProjector),
		"GET /p/{key}/version": projector(s.showVersion),

		"GET /o/{key}":                       organiser(s.showOrganiser),
		"GET /o/{key}/version":               organiser(s.showVersion),
		"GET /o/{key}/decision":              organiser(s.showDecision),
		"GET /o/{key}/slips":                 organiser(s.showSlips),
		"GET /o/{key}/links.csv":             organiser(s.downloadLinks),
		"GET /o/{key}/due.csv":               organiser(s.downloadDues),
		"GET /o/{key}/moves.csv":             organiser(s.downloadMoves),
		"POST /o/{key}/decide":               organiser(s.decide),
		"POST /o/{key}/close":                organiser(s.act(s.meeting.CloseAnswers)),
		"POST /o/{key}/reopen":               organiser(s.reopen),
		"POST /o/{key}/restart":              organiser(s.restart),
		"GET /o/{key}/members/{id}":          organiser(s.showPerson),
		"POST /o/{key}/members/{id}/replace": organiser(s.actOnPerson(s.meeting.ReplaceLink)),
		"POST /o/{key}/members/{id}/remove":  organiser(s.actOnPerson(s.meeting.Remove)),
	}
}

// only returns a wrapper that lets a request through if the key in its path is the right one.
func only(isRight func(key string) bool) func(handler) handler {
	return func(next handler) handler {
		return func(w http.ResponseWriter, r *http.Request) error {
			if !isRight(r.PathValue("key")) {
				return ask.ErrNoLink
			}
			return next(w, r)
		}
	}
}

// guard applies what holds for every route: the headers, the limit on a body, and the refusal of cross-site posts.
func (s *server) guard(next http.Handler) http.Handler {
	crossOrigin := http.NewCrossOriginProtection()
	// A reverse proxy may change the Host header, with which a post's origin is otherwise compared.
	_ = crossOrigin.AddTrustedOrigin(s.address.Scheme + "://" + s.address.Host)
	stripped := http.StripPrefix(s.address.Path, next)

	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", policy)
		header.Set("Cache-Control", "no-store")
		// Under no-referrer a browser hides a form's origin too, and on plain HTTP our own forms would count as cross-site.
		header.Set("Referrer-Policy", "same-origin")
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("X-Robots-Tag", "noindex")

		if crossOrigin.Check(r) != nil {
			s.notice(w, http.StatusForbidden, "This form was sent from another site, so it changed nothing. Open your own link.", "")
			return
		}
		r.Body = http.MaxBytesReader(w, r.Body, maxBodyBytes)
		err := r.ParseForm()
		_, isTooLong := errors.AsType[*http.MaxBytesError](err)
		switch {
		case isTooLong || r.ContentLength > maxBodyBytes:
			s.notice(w, http.StatusRequestEntityTooLarge, "This form is far too long, so it changed nothing.", "")
		case r.Method == http.MethodPost && (err != nil || !isPlainForm(r)):
			s.notice(w, http.StatusBadRequest, "This form did not arrive whole, so it changed nothing. Please try again.", "")
		case strings.HasPrefix(r.URL.Path, s.address.Path+"/"): // A reverse proxy may or may not have removed the prefix.
			stripped.ServeHTTP(w, r)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// isPlainForm reports whether ParseForm has read a post's body. Any other body would pass for a form with nothing ticked.
func isPlainForm(r *http.Request) bool {
	return r.ContentLength == 0 || strings.HasPrefix(r.Header.Get("Content-Type"), "application/x-www-form-urlencoded")
}

// answerErrors shows a handler's error as a page, and logs each request by its route.
func (s *server) answerErrors(route string, handle handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		s.log.Debug("request", "route", route)
		err := handle(w, r)
		if err == nil {
			return
		}
		var back string
		if s.meeting.IsOrganiser(r.PathValue("key")) && !errors.Is(err, ask.ErrNoLink) {
			back = s.organiserPath()
		}
		code, message := s.explain(err)
		s.notice(w, code, message, back)
	}
}

// explain returns the status code and the sentences with which to answer an error. It logs one that is the server's fault.
func (s *server) explain(err error) (code int, message string) {
	switch refusal, isRefusal := errors.AsType[ask.Refusal](err); {
	case !isRefusal:
		s.log.Error("cannot save a change", "error", err)
		return http.StatusServiceUnavailable,
			"Nothing was saved, because of a fault on the server, such as a full disk. Please try again later, or tell the organiser."
	case refusal == ask.ErrNoLink, refusal == ask.ErrNoPerson, refusal == errNotYet:
		return http.StatusNotFound, string(refusal)
	default:
		return http.StatusConflict, string(refusal)
	}
}

// stageOf returns the stage of the form that was posted.
func stageOf(r *http.Request) int {
	stage, err := strconv.Atoi(r.PostFormValue("stage"))
	if err != nil {
		return ask.AnyStage
	}
	return stage
}

// redirect sends the browser to a path with a GET, so that reloading the page does not post again.
func redirect(w http.ResponseWriter, r *http.Request, path string) error {
	http.Redirect(w, r, path, http.StatusSeeOther)
	return nil
}
