package config

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"bibls/internal/analysis/model/source"
	"bibls/syntax"
)

// Read reads a bibls.toml. Codes are those that rules may name. A file that is
// not valid TOML, or is of another version, gives one problem and no settings.
func Read(file *source.File, codes []string) *Layer {
	text := file.Text.String()
	refuse := func(at syntax.Span, message string) *Layer {
		return &Layer{Problems: []Problem{{Span: at, Message: message}}}
	}
	var values map[string]any
	if err := toml.Unmarshal([]byte(text), &values); err != nil {
		line := 1
		if located, ok := errors.AsType[*toml.DecodeError](err); ok {
			line, _ = located.Position()
		}
		return refuse(file.Text.Line(line-1), "not valid TOML: "+strings.TrimPrefix(err.Error(), "toml: "))
	}
	if version, ok := values["version"]; ok && version != int64(Version) {
		return refuse(keySpan(text, []string{"version"}), fmt.Sprintf("version: this bibls reads format %d only", Version))
	}
	delete(values, "version")
	layer := NewLayer(source.ConfigName, filepath.Dir(file.Path), values, codes)
	for i, problem := range layer.Problems {
		layer.Problems[i].Span = keySpan(text, problem.path)
	}
	return layer
}

// keySpan finds the key of a setting, or of the inline table that holds it.
func keySpan(text string, path []string) syntax.Span {
	var parser unstable.Parser
	parser.Reset([]byte(text))
	var table []string // the keys in the last [table] header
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
