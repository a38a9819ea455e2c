package report

import (
	"bytes"
	"io"
	"os"
	"slices"

	"github.com/xuri/excelize/v2"

	"publicgood/internal/report/account"
	"publicgood/internal/result"
)

// A dataSet is some files of figures that only certain subjects have. They are made from a T, such as a result.
type dataSet[T any] struct {
	subjects []account.Subject
	files    []dataFile[T]
	// header is how the first of the files starts. It tells a set that an earlier command wrote from a user's own files.
	header string
	// isLeftOut, if it is set, reports whether the files are left out although the subject has them.
	isLeftOut func(T) bool
}

// A dataFile is a name in the output folder, and the function that writes that file.
type dataFile[T any] struct {
	name   string
	render func(io.Writer, T) error
}

// resultData are the files of figures that a run may write.
var resultData = []dataSet[*result.Result]{
	{
		subjects: []account.Subject{account.OneGood, account.Game}, header: "name,contribution,share,charge",
		files: []dataFile[*result.Result]{
			{"agents.csv", func(w io.Writer, r *result.Result) error { return writeAgentsCSV(w, &r.Agents) }},
			{"agents.xlsx", func(w io.Writer, r *result.Result) error { return writeWorkbook(w, r, excelize.TotalRows) }},
		},
	},
	{
		subjects: []account.Subject{account.Game}, header: "period,name,move,contribution,gain\n",
		files:     []dataFile[*result.Result]{{"periods.csv", WritePeriods}},
		isLeftOut: func(r *result.Result) bool { return !hasMoves(r) },
	},
	{
		subjects: []account.Subject{account.Election}, header: "name,title,cost,score,funded,order,",
		files: []dataFile[*result.Result]{{"projects.csv", writeProjectsCSV}},
	},
}

// filesOf returns the files that a subject may have, for a check before there is anything to write.
func filesOf[T any](sets []dataSet[T], subject account.Subject) (list []file) {
	for _, set := range sets {
		if slices.Contains(set.subjects, subject) {
			for _, f := range set.files {
				list = append(list, file{path: f.name})
			}
		}
	}
	return list
}

// sortData returns the files to write from data, and the paths of the other sets' files that an earlier command
// left in dir.
func sortData[T any](sets []dataSet[T], subject account.Subject, data T, dir string) (wanted []file, stale []string) {
	for _, set := range sets {
		var list []file
		for _, f := range set.files {
			list = append(list, file{f.name, func(w io.Writer) error { return f.render(w, data) }})
		}
		if slices.Contains(set.subjects, subject) && (set.isLeftOut == nil || !set.isLeftOut(data)) {
			wanted = append(wanted, list...)
		} else if left := filesIn(dir, list...).list; len(left) > 0 && startsWith(left[0].path, set.header) {
			for _, f := range left {
				stale = append(stale, f.path)
			}
		}
	}
	return wanted, stale
}

// byteOrderMark tells Excel that a CSV file is UTF-8.
const byteOrderMark = "\ufeff"

// startsWith reports whether path is a regular file that starts with a header, after any byte-order mark.
func startsWith(path, header string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	start := readStart(path, len(byteOrderMark)+len(header))
	return bytes.HasPrefix(bytes.TrimPrefix(start, []byte(byteOrderMark)), []byte(header))
}

// readStart returns up to so many bytes from the start of a file, or none if it cannot be read.
func readStart(path string, length int) []byte {
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer f.Close()
	start, _ := io.ReadAll(io.LimitReader(f, int64(length)))
	return start
}
