package result

import (
	stdjson "encoding/json"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// In JSON, the fields of an Allocation and those of an Election lie at the top of the result, and both have a "cost".
// Go's JSON packages drop a key that two embedded structs share, so the methods in this file choose between the two.
// A struct that embeds a Result inherits them, and so needs its own if it has further fields for JSON.

// plainResult is a Result without its methods.
type plainResult Result

// electionResult has the fields of an Election, whose cost hides that of an Allocation.
type electionResult struct {
	*plainResult
	*Election
}

// encodable returns a value whose fields are the keys that r has.
func (r *Result) encodable() any {
	if r.Election == nil {
		return (*plainResult)(r)
	}
	return electionResult{(*plainResult)(r), r.Election}
}

// decodeBy has decode fill in the fields of both kinds of result, and then gives the cost to its owner.
func (r *Result) decodeBy(decode func(into any) error) error {
	var election Election
	err := decode(&electionResult{(*plainResult)(r), &election})
	if election.Projects != nil {
		r.Election = &election
	} else if r.Allocation != nil {
		r.Cost = election.Cost
	}
	return err
}

// MarshalJSON is MarshalJSONTo for encoding/json.
func (r Result) MarshalJSON() ([]byte, error) { return stdjson.Marshal(r.encodable()) }

// MarshalJSONTo writes the result as one object.
func (r Result) MarshalJSONTo(out *jsontext.Encoder) error {
	return json.MarshalEncode(out, r.encodable())
}

// UnmarshalJSON is UnmarshalJSONFrom for encoding/json.
func (r *Result) UnmarshalJSON(data []byte) error {
	return r.decodeBy(func(into any) error { return stdjson.Unmarshal(data, into) })
}

// UnmarshalJSONFrom undoes MarshalJSONTo.
func (r *Result) UnmarshalJSONFrom(in *jsontext.Decoder) error {
	return r.decodeBy(func(into any) error { return json.UnmarshalDecode(in, into) })
}

// Traced returns the round as a trace has it in JSON. That of an election lacks the figures of one good.
func (r *Round) Traced() any {
	if r.Count == nil {
		return r
	}
	return struct {
		Round   int            `json:"round"`
		Seconds float64        `json:"seconds"`
		Count   *CountProgress `json:"count"`
	}{r.Round, r.Seconds, r.Count}
}
