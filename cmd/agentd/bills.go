package main

import (
	"encoding/json"
	"io"

	"publicgood/internal/agent"
	"publicgood/internal/text"
)

// billPrinter returns a function that writes each bill as a line of JSON.
func billPrinter(w io.Writer) func([]agent.Bill) error {
	return func(bills []agent.Bill) error {
		var lines []byte
		for _, bill := range bills {
			encoded, err := json.Marshal(bill)
			if err != nil {
				return err
			}
			lines = append(text.AppendJSON(lines, encoded), '\n')
		}
		_, err := w.Write(lines)
		return err
	}
}
