package messages

import "math"

// Due is one row of a Bill: what the agent at a position in its host pays.
type Due struct {
	Position                    int
	Contribution, Share, Charge float64
}

// BillOf returns the Bill message for a page's dues, which are in order of position.
func BillOf(level float64, dues []Due) Message {
	numbers := make([]float64, 0, 4*len(dues))
	for _, due := range dues {
		numbers = append(numbers, float64(due.Position), due.Contribution, due.Share, due.Charge)
	}
	return Message{Kind: Bill, Level: level, Numbers: numbers}
}

// ReadDues returns the rows of a Bill for a page of this many agents.
func (m *Message) ReadDues(agents int) ([]Due, *Fault) {
	if len(m.Numbers)%4 != 0 {
		return nil, Faultf(Malformed, "a bill has four numbers a row")
	}
	dues := make([]Due, 0, len(m.Numbers)/4)
	next := m.Offset
	for row := m.Numbers; len(row) > 0; row = row[4:] {
		position := row[0]
		if position != math.Trunc(position) || position < float64(next) || position >= float64(m.Offset+agents) {
			return nil, Faultf(OutOfRange, "a bill's positions must rise, within its page")
		}
		dues = append(dues, Due{Position: int(position), Contribution: row[1], Share: row[2], Charge: row[3]})
		next = int(position) + 1
	}
	return dues, nil
}
