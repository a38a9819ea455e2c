package scenario

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/scenario/pabulib"
	"publicgood/internal/text"
	"publicgood/internal/textfile"
)

// These limits keep a faulty file from exhausting the memory.
const (
	maxFileBytes = 32 << 20
	maxValues    = 5_000_000 // keys and values, with every alias written out
	maxDepth     = 32        // mappings and lists inside one another
)

// File is a scenario whose values have not been checked yet. It comes from [Open] or [FromData], and can be loaded
// any number of times with different Options. Its tables are read each time. It is safe for concurrent use.
type File struct {
	origin origin
	root   *yaml.Node // never changed

	voters *pabulibVoters // nil unless the file is a Pabulib file

	warnings       []string
	truncatedNames []string // warnings about a # in a name, which may also explain an error
}

// Open reads and parses the file at path. Its errors are like those of [Load].
func Open(path string) (*File, error) { return open(path, path) }

// open is Open for a file that its owner knows as path, and that this process finds at located.
func open(path, located string) (*File, error) {
	var limit int64 = maxFileBytes
	if isPabulibPath(path) {
		limit = maxPabulibBytes
	}
	data, err := textfile.Read(located, limit)
	if err != nil {
		return nil, printable(fmt.Errorf("%s: %w", path, err))
	}
	f, err := parseFile(path, data)
	return f, printable(err)
}

// parseFile parses the bytes of a Pabulib file or of a YAML file. In YAML it first repairs common typing mistakes.
func parseFile(path, data string) (*File, error) {
	if isPabulibPath(path) || pabulib.Begins(data) {
		return parsePabulib(path, data)
	}
	decoded, err := textfile.Decode(data, "")
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	root, err := parseDocument(path, repairText(decoded.Text))
	if err != nil {
		return nil, err
	}
	f := &File{origin: origin{path: path}, root: root, truncatedNames: truncatedNameWarnings(path, root)}
	if decoded.Guess != "" {
		f.warnings = []string{fmt.Sprintf("%s: %s; if that is wrong, save it as UTF-8", path, decoded.Guess)}
	}
	return f, nil
}

// versionDirective matches a file up to the end of "%YAML 1.2". Comments, empty lines and other directives may precede it.
var versionDirective = regexp.MustCompile(`\A(?:[ \t]*(?:#.*)?\n|%.*\n)*%YAML[ \t]+1\.2`)

// parseDocument parses YAML text into a tree of nodes, repairs the tree and checks its size. A scenario is read from
// nodes, and not decoded into structs, so that every value keeps its line and the text that was typed.
func parseDocument(path, source string) (*yaml.Node, error) {
	// The parser takes 200 bytes for each value, so a file with far too many is refused before it is parsed.
	if strings.Count(source, ",")+strings.Count(source, ":")+strings.Count(source, "\n") > maxValues {
		return nil, fmt.Errorf("%s: has more than the limit of %d values; list the agents in a table", path, maxValues)
	}
	// The parser accepts only version 1.1. The versions differ in the types that they give to values, and this
	// package ignores those types.
	if directive := versionDirective.FindString(source); directive != "" {
		source = strings.TrimSuffix(directive, "2") + "1" + source[len(directive):]
	}
	root, err := decodeOnlyDocument(path, source)
	if err != nil {
		return nil, err
	}
	walk(root, repairFlowNode)
	return root, checkTree(path, root)
}

// decodeOnlyDocument returns the root of the one YAML document in source. It skips empty documents, such as the one
// after a final ---, and fails if no document or more than one remains.
func decodeOnlyDocument(path, source string) (*yaml.Node, error) {
	var root *yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(source))
	for {
		var document yaml.Node
		err := decoder.Decode(&document)
		switch {
		case errors.Is(err, io.EOF) && root == nil:
			return nil, fmt.Errorf("%s: is empty; a scenario needs agents", path)
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil:
			return nil, syntaxError(path, source, err)
		case len(document.Content) == 0 || isBlank(document.Content[0]):
			continue
		case root != nil:
			return nil, fmt.Errorf("%s:%d: a second YAML document begins here; a file holds one scenario",
				path, document.Line)
		}
		root = document.Content[0]
	}
}

// parserMessage takes the line number, if there is one, and the cause from an error of the YAML parser.
var parserMessage = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)`)

// commonMistakes are the usual causes of a syntax error. The parser often blames them on another line.
var commonMistakes = []struct {
	pattern     *regexp.Regexp
	description string
}{
	{
		regexp.MustCompile(`(?m)^ *\t+ *[^\s#]|^[ -]*(\w+:)?\x{a0}`),
		"a tab or a no-break space where YAML wants plain spaces",
	},
	{
		regexp.MustCompile(`(?m)^[^#\n]*\{[^}#\n]* #[^\n]*\}`),
		"a # inside { }, which begins a comment; put quotes around that value",
	},
	{
		regexp.MustCompile(`(?m)^ *([–—•*] +|-)\w+:`),
		"an entry that does not begin with a plain hyphen and a space after it",
	},
	{
		regexp.MustCompile(`(?m)^[ -]*\w\w+ *[：=]`),
		"a key without a plain colon and a space after it",
	},
}

// syntaxError rewords an error of the YAML parser as "PATH:LINE: not valid YAML: CAUSE; HINT".
// If the source has one of the common mistakes, the hint points to that mistake.
func syntaxError(path, source string, err error) error {
	match := parserMessage.FindStringSubmatch(err.Error())
	lineNumber, cause := match[1], match[2]
	place := strings.TrimSuffix(path+":"+lineNumber, ":")
	hint := "check the indentation here and below, and put quotes around text that has : # * & or brackets"
	for _, mistake := range commonMistakes {
		if found := mistake.pattern.FindStringIndex(source); found != nil {
			hint = fmt.Sprintf("line %d has %s", 1+strings.Count(source[:found[0]], "\n"), mistake.description)
			break
		}
	}
	return fmt.Errorf("%s: not valid YAML: %.200s; %s", place, cause, hint)
}

// harmlessTags are the YAML tags that change nothing in how this package reads a value.
var harmlessTags = []string{"!!str", "!!int", "!!float", "!!map", "!!seq", "!!merge"}

// checkTree refuses a document that is too large or too deep once its aliases are written out, so that later code can
// follow aliases freely. It also refuses tags: YAML takes the first word of "!important agent" for a tag, and drops it.
func checkTree(path string, root *yaml.Node) error {
	values := 0
	var visit func(n *yaml.Node, depth int) error
	visit = func(n *yaml.Node, depth int) error {
		values++
		switch {
		case values > maxValues:
			return fmt.Errorf("%s:%d: has more than the limit of %d values once aliases are written out",
				path, n.Line, maxValues)
		case depth > maxDepth:
			return fmt.Errorf("%s:%d: nests deeper than the limit of %d levels, or an alias contains itself",
				path, n.Line, maxDepth)
		case n.Style&yaml.TaggedStyle != 0 && !slices.Contains(harmlessTags, n.Tag):
			return fmt.Errorf("%s:%d: the YAML tag %s is not supported; "+
				"put quotes around text that begins with an exclamation mark", path, n.Line, text.Quote(n.Tag))
		}
		for _, child := range resolveAlias(n).Content {
			if err := visit(child, depth+1); err != nil {
				return err
			}
		}
		return nil
	}
	return visit(root, 0)
}
