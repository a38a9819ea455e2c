package table

import (
	"cmp"
	"errors"
	"fmt"

	"publicgood/internal/table/body"
	"publicgood/internal/table/csv"
	"publicgood/internal/table/header"
	"publicgood/internal/textfile"
)

// parseText decodes a CSV or TSV file and parses it into a grid. The delimiter is the one in the options, or else the
// one that a first line such as "sep=;" declares, or else the one that reveals the header.
func parseText(path, data string, o Options) (*parsedFile, error) {
	if o.Sheet != "" {
		return nil, errors.New("is a text file, so it has no sheets; remove `sheet`")
	}
	decoded, err := textfile.Decode(data, o.Encoding)
	if errors.Is(err, textfile.ErrEncoding) {
		return nil, fmt.Errorf("%w, or name its code page with `encoding`", err)
	} else if err != nil {
		return nil, err
	}

	content, declared := csv.CutSepLine(decoded.Text)
	source := csv.Source{Text: content, Delimiter: cmp.Or(o.Delimiter, declared), LastRow: o.LastRow}
	if source.Delimiter == 0 {
		source.Delimiter = findDelimiter(content, o)
	}
	if err := source.CheckSize(o.HeaderRow + header.SearchRows); err != nil {
		return nil, err
	}
	cells, quoteWarning, err := source.Read()
	if err != nil {
		return nil, err
	}

	origin := body.Origin{Path: path, Delimiter: source.Delimiter}
	file := &parsedFile{Origin: origin, encoding: decoded.Encoding, grid: cells}
	if decoded.Guess != "" {
		file.warnf("%s; if that is wrong, set `encoding`", decoded.Guess)
	}
	if quoteWarning != "" {
		file.warnf("%s", quoteWarning)
	}
	return file, nil
}

// findDelimiter tries each common delimiter on the top of a file, and returns the one under which the best header
// appears: a row with the column of names and the most of the other expected headers. A tie goes to the delimiter that
// gives the header more cells. So even if no delimiter reveals a header, the error message can list the cells of the
// likeliest row one by one.
func findDelimiter(content string, o Options) byte {
	best, bestScore, bestWidth := csv.Delimiters[0], 0, 0
	for _, delimiter := range []byte(csv.Delimiters) {
		source := csv.Source{Text: content, Delimiter: delimiter, LastRow: o.LastRow}
		top := source.Preview(o.HeaderRow + header.SearchRows)
		if top.Len() == 0 {
			continue
		}
		match := header.Locate(top, o.headerQuery())
		width := top.Width(match.Row)
		if match.Score > bestScore || match.Score == bestScore && width > bestWidth {
			best, bestScore, bestWidth = delimiter, match.Score, width
		}
	}
	return best
}
