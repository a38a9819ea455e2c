package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"publicgood/internal/text"
)

const (
	// maxWorkbookCells counts each row out to its last cell, as memory does.
	maxWorkbookCells = 5_000_000
	maxMergedRanges  = 1000
	maxArchiveParts  = 10_000
)

var (
	errTooManyCells = fmt.Errorf("spans more than the limit of %d cells; save the sheet as CSV", maxWorkbookCells)
	errTooLarge     = fmt.Errorf("unpacks to more than the limit of %d MiB", maxFileBytes>>20)
)

// archive is a workbook's parts, by [partKey].
type archive map[string]*zip.File

func partKey(name string) string {
	return strings.ToLower(path.Clean("/" + strings.ReplaceAll(name, `\`, "/")))
}

func openArchive(data string) (archive, error) {
	zipped, err := zip.NewReader(strings.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("is a damaged workbook: %w", err)
	}
	if len(zipped.File) > maxArchiveParts {
		return nil, fmt.Errorf("has more than the limit of %d parts", maxArchiveParts)
	}
	// archive/zip holds each part to the size that it declares.
	parts, room := archive{}, uint64(maxFileBytes)
	for _, part := range zipped.File {
		if part.UncompressedSize64 > room {
			return nil, errTooLarge
		}
		room -= part.UncompressedSize64
		parts[partKey(part.Name)] = part
	}
	return parts, nil
}

// read passes a part's contents to use.
func (a archive) read(name string, use func(io.Reader) error) error {
	part := a[partKey(name)]
	if part == nil {
		return fmt.Errorf("is damaged: part %s is missing", text.Quote(name))
	}
	contents, err := part.Open()
	if err != nil {
		return damaged(err)
	}
	defer contents.Close()
	if err := use(contents); err != nil {
		return err
	}
	_, err = io.Copy(io.Discard, contents) // the checksum is tested at the end
	return damaged(err)
}

func (a archive) unmarshal(name string, into any) error {
	return a.read(name, func(r io.Reader) error { return damaged(xml.NewDecoder(r).Decode(into)) })
}

// walk calls visit for each element of a part, except those that visit consumes.
func (a archive) walk(name string, visit func(*xml.Decoder, xml.StartElement) error) error {
	return a.read(name, func(r io.Reader) error {
		for decoder := xml.NewDecoder(r); ; {
			token, err := decoder.Token()
			if errors.Is(err, io.EOF) {
				return nil
			} else if err != nil {
				return damaged(err)
			}
			if element, ok := token.(xml.StartElement); ok {
				if err := visit(decoder, element); err != nil {
					return err
				}
			}
		}
	})
}

func damaged(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("is damaged: %w", err)
}

// link is a part that another refers to.
type link struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// links returns the parts that a part refers to, both by the link's ID and by
// the last word of its type. The archive's own links are those of part "".
func (a archive) links(from string) (map[string]link, error) {
	folder, file := path.Split(from)
	var list struct {
		Links []link `xml:"Relationship"`
	}
	if err := a.unmarshal(folder+"_rels/"+file+".rels", &list); err != nil {
		return nil, err
	}
	links := map[string]link{}
	for _, l := range list.Links {
		if !strings.HasPrefix(l.Target, "/") {
			l.Target = folder + l.Target
		}
		l.Type = path.Base(l.Type)
		links[l.ID], links[l.Type] = l, l
	}
	return links, nil
}

// checkSize refuses a sheet with too many cells in a fraction of the time that
// parsing up to the limit would take. It may count too few.
func (a archive) checkSize(name string) error {
	const leastCell = len(`<c r="A1"/>`)
	if part := a[partKey(name)]; part == nil || part.UncompressedSize64 < uint64(maxWorkbookCells*leastCell) {
		return nil
	}
	return a.read(name, func(r io.Reader) error {
		chunk := make([]byte, 1<<16)
		for cells := 0; cells <= maxWorkbookCells; {
			n, err := io.ReadFull(r, chunk)
			if err != nil {
				return nil //nolint:nilerr // the end, or damage that parsing reports
			}
			cells += bytes.Count(chunk[:n], []byte("<c "))
		}
		return errTooManyCells
	})
}
