package scenario

import (
	"bytes"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"

	"publicgood/internal/rule"
	"publicgood/internal/starter"
)

// schemaNode is the part of a JSON Schema that lists keys and words.
type schemaNode struct {
	Description string
	Enum        []string
	Properties  map[string]schemaNode
	Defs        map[string]schemaNode `json:"$defs"`
}

func TestTheSchemaHasTheLoadersKeys(t *testing.T) {
	var root schemaNode
	if err := json.Unmarshal(starter.Schema, &root); err != nil {
		t.Fatal(err)
	}
	root.Defs["top"] = root
	for definition, keys := range map[string][]string{
		"top": topKeys, "barrier": barrierKeys, "letters": letterKeys, "option": optionKeys, "project": projectKeys,
		"entry": tableEntryKeys, "claims": preferenceKeys, "distribution": distributionKeys[:2], "lognormal": distributionKeys[2:],
	} {
		properties := root.Defs[definition].Properties
		wantEqual(t, slices.Sorted(maps.Keys(properties)), slices.Sorted(slices.Values(keys)))
		for key, property := range properties {
			if property.Description == "" {
				t.Errorf("%s.%s has no description", definition, key)
			}
		}
	}
	outcomes, methods := rule.Names()
	wantEqual(t, slices.Sorted(slices.Values(root.Properties["outcome"].Enum)), slices.Sorted(slices.Values(outcomes)))
	wantEqual(t, slices.Sorted(slices.Values(root.Properties["method"].Enum)), slices.Sorted(slices.Values(methods)))
}

// validator returns a function that holds a scenario's text to the schema.
func validator(t *testing.T) func(text []byte) error {
	compiler := jsonschema.NewCompiler()
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(starter.Schema))
	if err == nil {
		err = compiler.AddResource(starter.SchemaFile, document)
	}
	if err != nil {
		t.Fatal(err)
	}
	schema := compiler.MustCompile(starter.SchemaFile)
	return func(text []byte) error {
		var scenario any
		if err := yaml.Unmarshal(text, &scenario); err != nil {
			return err
		}
		return schema.Validate(scenario)
	}
}

func TestTheSchemaAcceptsEveryExample(t *testing.T) {
	validate := validator(t)
	for _, pattern := range []string{
		"../../configs/*.yaml", "../../examples/*/*.yaml", "../../testdata/cases/*.yaml", "../../testdata/games/*.yaml",
		"../starter/scenarios/*.yaml", golden, goldenUnits, goldenOptions,
	} {
		paths, _ := filepath.Glob(pattern)
		if len(paths) == 0 {
			t.Errorf("nothing matches %s", pattern)
		}
		for _, path := range paths {
			text, err := os.ReadFile(path)
			if err == nil {
				err = validate(text)
			}
			if err != nil {
				t.Errorf("%s: %v", path, err)
			}
		}
	}
}

func TestTheSchemaRefusesWhatTheLoaderDoes(t *testing.T) {
	validate := validator(t)
	for _, text := range []string{
		"max_level: 10",
		"most: 10\nagents: [{name: a, benefit: x}]",
		"outcome: lindhal\nagents: [{name: a, benefit: x}]",
		"barrier: {on_timeout: wait}\nagents: [{name: a, benefit: x}]",
		"options: [{name: patch}]\nagents: [{name: a, benefit: 1}]",
		"agents: [{name: a, worth: x}]",
		"agents: [{name: a, benefit: x, endowment: {uniform: [1]}}]",
		"agents: [{name: a, benefit: x, claims: {plays: 1}}]",
	} {
		if _, err := loadText(t, text, "", playing(Whole)); err == nil || validate([]byte(text)) == nil {
			t.Errorf("the loader or the schema accepts:\n%s", text)
		}
	}
}
