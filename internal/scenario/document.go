package scenario

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/text"
	"publicgood/internal/textfile"
)

const (
	maxFileBytes = 32 << 20
	maxValues    = 5_000_000 // keys and values, with every alias written out
	maxDepth     = 32
)

// File is a parsed scenario file, to be loaded any number of times with other
// Options. Its tables are read each time. It is safe for concurrent use.
type File struct {
	path     string
	root     *yaml.Node // never changed
	warnings []string
	cutNames []string // warnings that may explain an error too
}

// Open reads and parses the file at path. Its errors are as those of [Load].
func Open(path string) (*File, error) {
	data, err := textfile.Read(path, maxFileBytes)
	if err != nil {
		return nil, printable(fmt.Errorf("%s: %w", path, err))
	}
	f, err := parseFile(path, data)
	return f, printable(err)
}

func parseFile(path, data string) (*File, error) {
	decoded, err := textfile.Decode(data, "")
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	f := &File{path: path}
	if decoded.Guess != "" {
		f.warnings = append(f.warnings, fmt.Sprintf("%s: %s; if that is wrong, save it as UTF-8", path, decoded.Guess))
	}
	if f.root, err = parseDocument(path, mendText(decoded.Text)); err != nil {
		return nil, err
	}
	f.cutNames = cutNames(path, f.root)
	return f, nil
}

// parseDocument returns the root of a file's only YAML document. Scenarios are
// read from nodes, not decoded into structs, so that every value keeps its line
// and the text that was typed.
func parseDocument(path, source string) (*yaml.Node, error) {
	// The parser takes 200 bytes a value, so refuse a flood before it starts.
	if strings.Count(source, ",")+strings.Count(source, ":")+strings.Count(source, "\n") > maxValues {
		return nil, fmt.Errorf("%s: has more than the limit of %d values; list the agents in a table", path, maxValues)
	}
	// The parser insists on 1.1. The versions differ in how they type values, and here none is typed.
	if rest, ok := strings.CutPrefix(source, "%YAML 1.2"); ok {
		source = "%YAML 1.1" + rest
	}
	var root *yaml.Node
	for decoder := yaml.NewDecoder(strings.NewReader(source)); ; {
		var document yaml.Node
		err := decoder.Decode(&document)
		switch {
		case errors.Is(err, io.EOF) && root == nil:
			return nil, fmt.Errorf("%s: is empty; a scenario needs agents", path)
		case errors.Is(err, io.EOF):
			walk(root, mendFlow)
			return root, checkTree(path, root)
		case err != nil:
			return nil, syntaxError(path, source, err)
		case len(document.Content) == 0 || isBlank(document.Content[0]):
		case root != nil:
			return nil, fmt.Errorf("%s:%d: a second YAML document begins here; a file holds one scenario", path, document.Line)
		default:
			root = document.Content[0]
		}
	}
}

var parserMessage = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)`)

// slips are the common causes of a syntax error, which the parser often blames on another line.
var slips = []struct {
	pattern *regexp.Regexp
	words   string
}{
	{regexp.MustCompile(`(?m)^ *\t+ *[^\s#]|^[ -]*(\w+:)?\x{a0}`), "a tab or a no-break space where YAML wants plain spaces"},
	{regexp.MustCompile(`(?m)^[^#\n]*\{[^}#\n]* #[^\n]*\}`), "a # inside { }, which begins a comment; put quotes around that value"},
	{regexp.MustCompile(`(?m)^ *([–—•*] +|-)\w+:`), "an entry that does not begin with a plain hyphen and a space after it"},
	{regexp.MustCompile(`(?m)^[ -]*\w\w+ *[：=]`), "a key without a plain colon and a space after it"},
}

func syntaxError(path, source string, err error) error {
	parts := parserMessage.FindStringSubmatch(err.Error())
	place, cause := strings.TrimSuffix(path+":"+parts[1], ":"), parts[2]
	hint := "check the indentation here and below, and put quotes around text that has : # * & or brackets"
	for _, slip := range slips {
		if at := slip.pattern.FindStringIndex(source); at != nil {
			hint = fmt.Sprintf("line %d has %s", 1+strings.Count(source[:at[0]], "\n"), slip.words)
			break
		}
	}
	return fmt.Errorf("%s: not valid YAML: %.200s; %s", place, cause, hint)
}

// checkTree bounds the document as aliases expand it, so that nothing else has
// to. It also refuses tags, which would swallow the first word of a text.
func checkTree(path string, root *yaml.Node) error {
	values := 0
	var visit func(n *yaml.Node, depth int) error
	visit = func(n *yaml.Node, depth int) error {
		values++
		switch {
		case values > maxValues:
			return fmt.Errorf("%s:%d: has more than the limit of %d values once aliases are written out", path, n.Line, maxValues)
		case depth > maxDepth:
			return fmt.Errorf("%s:%d: nests deeper than the limit of %d levels, or an alias contains itself", path, n.Line, maxDepth)
		case n.Style&yaml.TaggedStyle != 0 && !slices.Contains(plainTags, n.Tag):
			return fmt.Errorf("%s:%d: the YAML tag %s is not supported; put quotes around text that begins with an exclamation mark", path, n.Line, text.Quote(n.Tag))
		}
		for _, child := range resolve(n).Content {
			if err := visit(child, depth+1); err != nil {
				return err
			}
		}
		return nil
	}
	return visit(root, 0)
}

var plainTags = []string{"!!str", "!!int", "!!float", "!!map", "!!seq", "!!merge"}

// walk visits n and all below it, but not what aliases stand for.
func walk(n *yaml.Node, visit func(*yaml.Node)) {
	visit(n)
	for _, child := range n.Content {
		walk(child, visit)
	}
}

func resolve(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

// isBlank reports whether nothing at all was typed for a value.
func isBlank(n *yaml.Node) bool {
	return n.Kind == yaml.ScalarNode && n.Value == "" && n.Tag == "!!null"
}
