package result

import (
	"bytes"
	"encoding/json"
	"errors"

	"publicgood/internal/economy"
)

// Settings are the public settings of a run. A result of the first release has none.
//
// ByKey has all of them, and is what JSON holds. The other fields repeat, as typed
// values, the settings that the reports use.
type Settings struct {
	Terms economy.Terms
	Words economy.Words
	Seed  int64
	economy.Billing

	// Majority is the part of the votes that a purchase needs under a vote, or 0 if the scenario does not say.
	Majority float64
	// Quorum is the least part of the roster that must be present.
	Quorum float64
	// MinScore is the least score with which a project can win a count by score.
	MinScore float64

	// ByKey holds each setting under the key that a scenario has for it, so that whoever
	// has the agents too can repeat the run.
	ByKey map[string]any
}

// IsZero reports whether the result has no settings. JSON then leaves them out.
func (s Settings) IsZero() bool { return len(s.ByKey) == 0 }

// MarshalJSON writes the settings as one object, with its keys in alphabetical order.
func (s Settings) MarshalJSON() ([]byte, error) { return json.Marshal(s.ByKey) }

// UnmarshalJSON reads the settings of a stored result. ByKey keeps the digits of each
// number as they were written, because a float64 would round a seed of 19 digits.
func (s *Settings) UnmarshalJSON(data []byte) error {
	*s = Settings{}
	exact := json.NewDecoder(bytes.NewReader(data))
	exact.UseNumber()
	if err := exact.Decode(&s.ByKey); err != nil || s.IsZero() {
		return err
	}
	var others struct {
		Seed     int64   `json:"seed"`
		Majority float64 `json:"majority"`
		MinScore float64 `json:"min_score"`
		Barrier  struct {
			Quorum float64 `json:"quorum"`
		} `json:"barrier"`
	}
	err := errors.Join(
		json.Unmarshal(data, &s.Terms), json.Unmarshal(data, &s.Words), json.Unmarshal(data, &s.Billing),
		json.Unmarshal(data, &others),
	)
	s.Seed, s.Majority, s.Quorum, s.MinScore = others.Seed, others.Majority, others.Barrier.Quorum, others.MinScore
	return err
}
