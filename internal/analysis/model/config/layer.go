package config

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"bibls/internal/analysis/model/exclude"
	"bibls/internal/analysis/model/toolchain"
	"bibls/internal/syntax/charset"
	"bibls/internal/syntax/spell"
	"bibls/internal/vm/engine"
	"bibls/syntax"
)

// A Layer is the valid settings from one source.
type Layer struct {
	// Name says where the settings come from, for messages.
	Name string
	// Dir is where relative paths start. If empty, that is the file's workspace folder.
	Dir      string
	Problems []Problem
	settings []setting
}

// A Problem is a wrong setting.
type Problem struct {
	Message string
	// Span is the place in bibls.toml. It is zero for the settings of other sources.
	Span syntax.Span
	path []string
}

// A setting is one value, with the keys that lead to it, such as format.indent.
type setting struct {
	path  []string
	value any
}

// NewLayer checks decoded TOML or JSON. Codes are those that rules may name.
func NewLayer(name, dir string, values map[string]any, codes []string) *Layer {
	layer := &Layer{Name: name, Dir: dir}
	layer.add(nil, values, reflect.TypeFor[Settings](), codes)
	return layer
}

// add takes the values of one table, whose keys and types are those of shape.
func (l *Layer) add(table []string, values map[string]any, shape reflect.Type, codes []string) {
	known := keysOf(shape, codes)
	for _, key := range slices.Sorted(maps.Keys(values)) {
		s := setting{append(slices.Clip(table), key), values[key]}
		wanted, ok := known[key]
		inner, isTable := s.value.(map[string]any)
		var err error
		switch {
		case !ok:
			err = unknownSetting(s, slices.Sorted(maps.Keys(known)))
		case isUnset(s.value):
		case isTable && (wanted.Kind() == reflect.Struct || wanted.Kind() == reflect.Map):
			l.add(s.path, inner, wanted, codes)
		default:
			err = s.check(wanted)
			if err == nil {
				l.settings = append(l.settings, s)
			}
		}
		if err != nil {
			l.Problems = append(l.Problems, Problem{Message: err.Error(), path: s.path})
		}
	}
}

// keysOf returns the keys that a table may have, with the types of their values.
func keysOf(shape reflect.Type, codes []string) map[string]reflect.Type {
	keys := map[string]reflect.Type{}
	if shape.Kind() == reflect.Map {
		for _, code := range codes {
			keys[code] = shape.Elem()
		}
		return keys
	}
	for field := range shape.Fields() {
		if key := field.Tag.Get("json"); key != "-" {
			keys[key] = field.Type
		}
	}
	return keys
}

// isUnset recognises what editors send for a setting left alone. Lua cannot
// tell an empty table from an empty list.
func isUnset(value any) bool {
	list, isList := value.([]any)
	table, isTable := value.(map[string]any)
	return value == nil || value == "" || isList && len(list) == 0 || isTable && len(table) == 0
}

func unknownSetting(s setting, known []string) error {
	what := "setting"
	if s.path[0] == "rules" {
		what = "diagnostic code"
	}
	if near, ok := spell.Nearest(s.path[len(s.path)-1], slices.Values(known)); ok {
		return fmt.Errorf("%s: no such %s; did you mean %s?", s, what, near)
	}
	return fmt.Errorf("%s: no such %s", s, what)
}

func (s setting) String() string { return strings.Join(s.path, ".") }

var expectations = map[reflect.Kind]string{
	reflect.String: "a text in quotes",
	reflect.Bool:   "true or false",
	reflect.Int:    "a whole number",
	reflect.Slice:  `a list of texts, such as ["a", "b"]`,
	reflect.Struct: "a table of settings",
	reflect.Map:    "a table of diagnostic codes",
}

// check applies the setting to the defaults, and validates the result.
func (s setting) check(wanted reflect.Type) error {
	result := Merge()
	if err := s.applyTo(result); err != nil {
		return fmt.Errorf("%s: must be %s", s, expectations[wanted.Kind()])
	}
	if !slices.Contains([]string{AutoDialect, BibTeXDialect, BiblatexDialect}, result.Dialect) {
		return errors.New("dialect: must be auto, bibtex or biblatex")
	}
	for code := range result.Rules {
		if result.Severity(code) == 0 {
			return fmt.Errorf("%s: must be error, warning, information, hint or off", s)
		}
	}
	return errors.Join(checkEngine(result.Engine), checkEncoding(result.Encoding),
		exclude.Validate(result.Exclude), result.Format.Validate())
}

func checkEngine(command string) error {
	_, found, err := toolchain.ParseBibTeX(command)
	switch {
	case err != nil:
		return fmt.Errorf("engine: %w", err)
	case !found && command != Auto:
		return fmt.Errorf("engine: must be auto or one of %s", strings.Join(engine.Names, ", "))
	}
	return nil
}

func checkEncoding(name string) error {
	if _, ok := charset.Parse(name); !ok && name != Auto {
		return fmt.Errorf("encoding: must be auto or one of %s", strings.Join(charset.Names(), ", "))
	}
	return nil
}

// applyTo goes through JSON, whose decoder checks the type and leaves the other fields alone.
func (s setting) applyTo(settings *Settings) error {
	nested := s.value
	for _, key := range slices.Backward(s.path) {
		nested = map[string]any{key: nested}
	}
	data, err := json.Marshal(nested)
	if err != nil {
		return err
	}
	return json.Unmarshal(data, settings)
}
