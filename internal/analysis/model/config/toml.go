package config

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/source"
	"bibls/syntax"
)

// BadSetting is the rule for faults in bibls.toml.
var BadSetting = &diag.Rule{
	Code:     "bad-setting",
	Severity: diag.Error,
	Summary:  "A setting in bibls.toml is unknown or has a wrong value.",
	Doc:      "The setting is left out and the others apply. If the file is not valid TOML, none of it applies.",
	Example:  "dialect = \"biber\"\n",
}

// A File is a bibls.toml that has been read.
type File struct {
	Layer    *Layer
	Findings []diag.Diagnostic
}

// Read reads a bibls.toml. Codes are those that rules may name.
func Read(file *source.File, codes []string) File {
	text := file.Text.String()
	refuse := func(at syntax.Span, message string) File {
		return File{Findings: []diag.Diagnostic{{Rule: BadSetting, Span: at, Message: message}}}
	}
	var values map[string]any
	if err := toml.Unmarshal([]byte(text), &values); err != nil {
		line := 1
		if located, ok := errors.AsType[*toml.DecodeError](err); ok {
			line, _ = located.Position()
		}
		return refuse(file.Text.Line(line-1), "not valid TOML: "+strings.TrimPrefix(err.Error(), "toml: "))
	}
	if version, given := values["version"]; given && version != int64(Version) {
		return refuse(keySpan(text, []string{"version"}), fmt.Sprintf("version: this bibls reads format %d only", Version))
	}
	delete(values, "version")
	read := File{Layer: NewLayer(source.ConfigName, filepath.Dir(file.Path), values, codes)}
	for _, problem := range read.Layer.Problems {
		read.Findings = append(read.Findings, diag.Diagnostic{Rule: BadSetting, Span: keySpan(text, problem.Path), Message: problem.Message})
	}
	return read
}

// keySpan finds the key of a setting, or of the inline table that holds it.
func keySpan(text string, path []string) syntax.Span {
	var parser unstable.Parser
	parser.Reset([]byte(text))
	var table []string
	for parser.NextExpression() {
		expression := parser.Expression()
		var full []string
		if expression.Kind == unstable.KeyValue {
			full = slices.Clone(table)
		}
		var last syntax.Span
		for keys := expression.Key(); keys.Next(); {
			key := keys.Node()
			full = append(full, string(key.Data))
			last = syntax.Span{Start: int(key.Raw.Offset), End: int(key.Raw.Offset + key.Raw.Length)}
			if slices.Equal(full, path) {
				return last
			}
		}
		if expression.Kind != unstable.KeyValue {
			table = full
		} else if len(full) < len(path) && slices.Equal(full, path[:len(full)]) {
			return last
		}
	}
	return syntax.Span{}
}
