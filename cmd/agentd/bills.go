package main

import (
	"bytes"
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
		if keepsOnDisk {
			return keep(file, lines)
		}
		_, err := w.Write(lines)
		return err
	}
}

// keep syncs the lines, since the receipt frees the planner from ever sending them again.
// If the disk fills it takes back the torn line, which would spoil the next one in the file.
func keep(file *os.File, lines []byte) error {
	written, err := file.Write(lines)
	if err == nil {
		return file.Sync()
	}
	if torn := written - bytes.LastIndexByte(lines[:written], '\n') - 1; torn > 0 {
		if end, seekErr := file.Seek(int64(-torn), io.SeekCurrent); seekErr == nil {
			_ = file.Truncate(end)
		}
	}
	return err
}

func isRegular(file *os.File) bool {
	info, err := file.Stat()
	return err == nil && info.Mode().IsRegular()
}
