package busserver

import (
	"context"
	"errors"
	"fmt"
	"log/slog"

	"publicgood/internal/bus"
)

// logger passes the server's log on. The server reports a failure to start
// nowhere else, so the first fatal line is also kept as an error.
type logger struct {
	log   *slog.Logger
	fatal chan error
}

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
	if ctx := context.Background(); l.log.Enabled(ctx, level) {
		l.log.Log(ctx, level, bus.Redact(fmt.Sprintf(format, v...)))
	}
}
