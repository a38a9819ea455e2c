package main

import (
	"encoding/json"
	"io"
	"os"

	"publicgood/internal/agent"
	"publicgood/internal/text"
)

// billPrinter returns a function that writes each bill as a line of JSON.
func billPrinter(w io.Writer) func([]agent.Bill) error {
	file, isFile := w.(*os.File)
	keepsOnDisk := isFile && isRegular(file)
	return func(bills []agent.Bill) error {
		var lines []byte
		for _, bill := range bills {
			encoded, err := json.Marshal(bill)
			if err != nil {
				return err
			}
			lines = append(text.AppendJSON(lines, encoded), '\n')
		}
		if _, err := w.Write(lines); err != nil {
			return err
		}
		if keepsOnDisk {
			return file.Sync() // the receipt frees the planner from ever sending them again
		}
		return nil
	}
}

func isRegular(file *os.File) bool {
	info, err := file.Stat()
	return err == nil && info.Mode().IsRegular()
}
