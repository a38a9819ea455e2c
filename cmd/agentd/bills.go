package main

import (
	"bufio"
	"encoding/json"
	"io"

	"publicgood/internal/agent"
)

// billPrinter returns a function that writes each bill as a line of JSON.
func billPrinter(w io.Writer) func([]agent.Bill) error {
	out := bufio.NewWriter(w)
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	return func(bills []agent.Bill) error {
		for _, bill := range bills {
			if err := encoder.Encode(bill); err != nil {
				return err
			}
		}
		return out.Flush()
	}
}
