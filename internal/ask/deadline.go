package ask

import (
	"fmt"
	"strings"
	"time"

	"publicgood/internal/ask/store"
	"publicgood/internal/numeral"
	"publicgood/internal/text"
)

// ReadDeadline reads a time, a day whose end is meant, or a duration from now. A time without a zone is in
// that of now. Empty text gives no deadline. An error completes a sentence that begins with the flag's name.
func ReadDeadline(given string, now time.Time) (store.Deadline, error) {
	if given == "" {
		return store.Deadline{}, nil
	}
	written := strings.Replace(strings.TrimSpace(given), "T", " ", 1)
	for _, layout := range []string{"2006-01-02 15:04:05Z07:00", "2006-01-02 15:04Z07:00", time.DateTime, "2006-01-02 15:04"} {
		if at, err := time.ParseInLocation(layout, written, now.Location()); err == nil {
			return store.Deadline{Given: given, At: at}, nil
		}
	}
	if day, err := time.ParseInLocation(time.DateOnly, written, now.Location()); err == nil {
		return store.Deadline{Given: given, At: day.AddDate(0, 0, 1).Add(-time.Second)}, nil
	}
	if wait, err := numeral.Duration(given); err == nil && wait > 0 {
		return store.Deadline{Given: given, At: now.Add(wait)}, nil
	}
	return store.Deadline{}, fmt.Errorf(`must be a time such as "2027-03-31 18:00", a day such as 2027-03-31, `+
		"or a duration such as 7d (got %s)", text.Quote(given))
}
