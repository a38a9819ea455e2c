package numeral

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// DurationExamples completes "must be …" in an error about text that [Duration] refuses.
const DurationExamples = "a duration with its unit (ms, s, m, h, d or w), such as 250ms, 5s or 7d"

// durationPart matches one number with its unit, such as the 12h of 1d12h.
var durationPart = regexp.MustCompile(`([\d.]+)(\pL+)`)

// unitWords has the units that time.ParseDuration lacks, and the words that people write for the others.
var unitWords = map[string]time.Duration{
	"sec": time.Second, "secs": time.Second, "second": time.Second, "seconds": time.Second,
	"min": time.Minute, "mins": time.Minute, "minute": time.Minute, "minutes": time.Minute,
	"hr": time.Hour, "hrs": time.Hour, "hour": time.Hour, "hours": time.Hour,
	"d": day, "day": day, "days": day,
	"w": week, "week": week, "weeks": week,
}

const (
	day  = 24 * time.Hour
	week = 7 * day
)

// Duration reads a duration as time.ParseDuration does, and also with spaces, in days
// or weeks, and with its units written out: 1m30s, 7d and "2 hours" are all durations.
func Duration(s string) (time.Duration, error) {
	inSeconds := durationPart.ReplaceAllStringFunc(strings.ReplaceAll(s, " ", ""), func(part string) string {
		match := durationPart.FindStringSubmatch(part)
		count, err := strconv.ParseFloat(match[1], 64)
		if unit, known := unitWords[strings.ToLower(match[2])]; known && err == nil {
			return strconv.FormatFloat(count*unit.Seconds(), 'f', -1, 64) + "s"
		}
		return part
	})
	d, err := time.ParseDuration(inSeconds)
	if err != nil {
		return 0, errors.New("must be " + DurationExamples)
	}
	return d, nil
}
