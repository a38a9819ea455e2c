package xlsx

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"publicgood/internal/table/grid"
	"publicgood/internal/text"
)

// archive holds the files in a workbook's zip archive, which the format calls parts, by their [partKey].
type archive map[string]*zip.File

// partKey reduces a part's name to a standard spelling, since programs differ in case, in the direction of slashes
// and in whether a name begins with a slash.
func partKey(name string) string {
	return strings.ToLower(path.Clean("/" + strings.ReplaceAll(name, `\`, "/")))
}

// openArchive lists the parts of a zip archive without unpacking them. It refuses an archive that has too many parts,
// or that would unpack to more than the limit.
func openArchive(data string) (archive, error) {
	zipped, err := zip.NewReader(strings.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("is a damaged workbook: %w", err)
	}
	if len(zipped.File) > maxArchiveParts {
		return nil, fmt.Errorf("has more than the limit of %d parts", maxArchiveParts)
	}
	// The declared sizes can be trusted, because archive/zip fails a part that unpacks to more than it declares.
	parts, room := archive{}, uint64(grid.MaxBytes)
	for _, part := range zipped.File {
		if part.UncompressedSize64 > room {
			return nil, errTooLarge
		}
		room -= part.UncompressedSize64
		parts[partKey(part.Name)] = part
	}
	return parts, nil
}

// find returns the part with the given name, or nil.
func (a archive) find(name string) *zip.File { return a[partKey(name)] }

// read unpacks a part and passes its contents to use. Afterwards it reads whatever use has left, because the part's
// checksum is tested only at the end.
func (a archive) read(name string, use func(io.Reader) error) error {
	part := a.find(name)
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
	_, err = io.Copy(io.Discard, contents)
	return damaged(err)
}

// unmarshal decodes the XML of a small part into a struct.
func (a archive) unmarshal(name string, into any) error {
	return a.read(name, func(r io.Reader) error { return damaged(xml.NewDecoder(r).Decode(into)) })
}

// walk streams the XML of a large part, and calls visit at the start of each element. If visit reads an element to
// its end from the decoder, the elements inside it are not visited.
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

// damaged wraps an error of a library in the words that tell the user the file is damaged. It returns nil for nil.
func damaged(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("is damaged: %w", err)
}

// link is a reference from one part to another, which the format calls a relationship.
type link struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"` // the name of the other part
}

// links returns the links that lead from a part, or from the archive itself if from is "". Each link is in the map
// twice: under its ID, such as "rId1", and under the last word of its type, such as "styles". Its target is resolved
// against the folder of the part.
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

// checkCellCount refuses a sheet that has too many cells. It counts the cells' opening tags in the raw bytes, which
// takes a fraction of the time that parsing up to the limit would take. It may count too few, so the parser enforces
// the limit too. A part that is too small to hold that many cells is not read, and a missing part is left for the
// parser to report.
func (a archive) checkCellCount(name string) error {
	const smallestCell = len(`<c r="A1"/>`)
	if part := a.find(name); part == nil || part.UncompressedSize64 < uint64(maxCells*smallestCell) {
		return nil
	}
	return a.read(name, func(r io.Reader) error {
		const chunkBytes = 64 << 10
		chunk := make([]byte, chunkBytes)
		for cells := 0; cells <= maxCells; {
			n, err := io.ReadFull(r, chunk)
			if err != nil {
				return nil //nolint:nilerr // the part has ended, or has damage that parsing will report
			}
			cells += bytes.Count(chunk[:n], []byte("<c "))
		}
		return errTooManyCells
	})
}
