package messages

import "math"

// CanReadDues is the ability of a host to read a Bill whose rows end with the amount due.
// A host without that ability gets its bills without the amount.
const CanReadDues = "due"

// Due is one row of a Bill: what the agent at a position in its host pays.
type Due struct {
	Position                    int
	Contribution, Share, Charge float64
	Tax                         *float64 // nil under a rule without taxes
	Rounded                     *float64 // the amount due, to the cent and less any fund; nil if the bill has none
}

// BillOf returns the Bill message for a page's dues, which are in order of position.
// Either all of them have a Tax, or none has. The same holds for Rounded.
func BillOf(level float64, dues []Due) Message {
	m := Message{Kind: Bill, Level: level}
	if len(dues) > 0 {
		m.Taxed, m.Rounded = dues[0].Tax != nil, dues[0].Rounded != nil
	}
	m.Numbers = make([]float64, 0, m.dueWidth()*len(dues))
	for _, due := range dues {
		m.Numbers = append(m.Numbers, float64(due.Position), due.Contribution, due.Share, due.Charge)
		if m.Taxed {
			m.Numbers = append(m.Numbers, *due.Tax)
		}
		if m.Rounded {
			m.Numbers = append(m.Numbers, *due.Rounded)
		}
	}
	return m
}

// dueWidth returns how many numbers each row of a Bill has.
func (m *Message) dueWidth() int {
	width := 4
	if m.Taxed {
		width++
	}
	if m.Rounded {
		width++
	}
	return width
}

// ReadDues returns the rows of a Bill for a page of this many agents.
func (m *Message) ReadDues(agents int) ([]Due, *Fault) {
	width := m.dueWidth()
	if len(m.Numbers)%width != 0 {
		return nil, Faultf(Malformed, "this bill should have %d numbers a row", width)
	}
	dues := make([]Due, 0, len(m.Numbers)/width)
	next := m.Offset
	for row := m.Numbers; len(row) > 0; row = row[width:] {
		position := row[0]
		if position != math.Trunc(position) || position < float64(next) || position >= float64(m.Offset+agents) {
			return nil, Faultf(OutOfRange, "a bill's positions must rise, within its page")
		}
		due := Due{Position: int(position), Contribution: row[1], Share: row[2], Charge: row[3]}
		if m.Taxed {
			due.Tax = new(row[4]) // a copy, since the message's memory is reused
		}
		if m.Rounded {
			due.Rounded = new(row[width-1])
		}
		dues = append(dues, due)
		next = int(position) + 1
	}
	return dues, nil
}
