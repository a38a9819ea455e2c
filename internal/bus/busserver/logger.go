package busserver

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"regexp"

	"publicgood/internal/bus"
)

// logger passes the server's log on. The server reports a failure to start, and the
// cause of a failed write, nowhere else, so those lines are also kept as errors.
type logger struct {
	log         *slog.Logger
	fatal       chan error
	writeFailed func(error)
}

// failedWrite matches the lines after which the server stores nothing more until it is restarted.
var failedWrite = regexp.MustCompile(`(?i)critical write error|will be DISABLED|disabling JetStream`)

func (l logger) Noticef(format string, v ...any) { l.print(slog.LevelDebug, format, v) }
func (l logger) Warnf(format string, v ...any)   { l.print(slog.LevelWarn, format, v) }
func (l logger) Errorf(format string, v ...any)  { l.print(slog.LevelError, format, v) }

// Debugf and Tracef drop their lines, which hold logins and payloads.
func (logger) Debugf(string, ...any) {}
func (logger) Tracef(string, ...any) {}

func (l logger) Fatalf(format string, v ...any) {
	select {
	case l.fatal <- errors.New(bus.Redact(fmt.Sprintf(format, v...))):
	default:
		l.print(slog.LevelError, format, v)
	}
}

func (l logger) print(level slog.Level, format string, v []any) {
	if level >= slog.LevelWarn && failedWrite.MatchString(format) {
		l.writeFailed(fmt.Errorf(format, v...))
	}
	if ctx := context.Background(); l.log.Enabled(ctx, level) {
		l.log.Log(ctx, level, bus.Redact(fmt.Sprintf(format, v...)))
	}
}
