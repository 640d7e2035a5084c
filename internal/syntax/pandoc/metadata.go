package pandoc

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"bibls/internal/syntax/outline"
	"bibls/syntax"
)

// Metadata is what a file or a block of YAML says about references.
type Metadata struct {
	outline.File
	// Chapters are the files of a Quarto or bookdown book, in order.
	Chapters []string
}

// ParseMetadata reads a file such as _quarto.yml. One that is not YAML says nothing.
func ParseMetadata(text string) *Metadata {
	found, _ := parseMetadata(text, 0, len(text))
	return found
}

// proseFields are the fields whose citations count. Others, such as a handle in `twitter`, are not printed as text.
var proseFields = []string{"nocite", "title", "subtitle", "abstract", "description", "thanks"}

// parseMetadata reads a part of a text, and reports whether that is a YAML mapping.
func parseMetadata(text string, start, end int) (*Metadata, bool) {
	m := new(Metadata)
	var root yaml.Node
	if yaml.Unmarshal([]byte(text[start:end]), &root) != nil || len(root.Content) == 0 || root.Content[0].Kind != yaml.MappingNode {
		return m, false
	}
	lineStarts := []int{start}
	for line := range strings.Lines(text[start:end]) {
		lineStarts = append(lineStarts, lineStarts[len(lineStarts)-1]+len(line))
	}
	startOf := func(node *yaml.Node) int { return lineStarts[min(node.Line, len(lineStarts))-1] }
	fields := root.Content[0].Content
	for i := 0; i+1 < len(fields); i += 2 {
		name, value := fields[i].Value, fields[i+1]
		// The library gives no offsets, so values are looked for in the lines of their field.
		from, to := startOf(fields[i]), end
		if i+2 < len(fields) {
			to = max(from, startOf(fields[i+2]))
		}
		switch {
		case name == "bibliography":
			m.addDatabases(scalars(value), text[:to], from)
		case name == "references", name == "metadata-files":
			m.OtherKeys = true
		case name == "book", name == "rmd_files":
			m.Chapters = chapters(value, name == "rmd_files")
		case slices.Contains(proseFields, name):
			values := strings.Join(scalars(value), " ")
			isComment := func(n outline.Name) bool { return !strings.Contains(values, n.Text) }
			m.Names = append(m.Names, slices.DeleteFunc(citationsIn(text, from, to), isComment)...)
		}
	}
	return m, true
}

func (m *Metadata) addDatabases(names []string, text string, from int) {
	from += strings.IndexByte(text[from:], ':') + 1
	for _, name := range names {
		span := syntax.Span{Start: from, End: from}
		if i := strings.Index(text[from:], name); i >= 0 {
			span = syntax.Span{Start: from + i, End: from + i + len(name)}
		}
		m.Names = append(m.Names, outline.Name{Kind: outline.Database, Text: name, Span: span})
		from = span.End
	}
}

// scalars returns a string, or the strings of a list.
func scalars(node *yaml.Node) []string {
	var all []string
	for _, item := range append([]*yaml.Node{node}, node.Content...) {
		if item.Alias != nil {
			item = item.Alias
		}
		if node.Kind != yaml.MappingNode && item.Kind == yaml.ScalarNode && item.Tag == "!!str" && item.Value != "" {
			all = append(all, item.Value)
		}
	}
	return all
}

// chapters returns the strings under the fields that list a book's files. Listed says that node is under one.
func chapters(node *yaml.Node, listed bool) []string {
	if node.Kind == yaml.ScalarNode && listed {
		return []string{node.Value}
	}
	var all []string
	for i, child := range node.Content {
		if node.Kind == yaml.SequenceNode {
			all = append(all, chapters(child, listed)...)
		} else if i%2 == 1 {
			field := node.Content[i-1].Value
			all = append(all, chapters(child, listed || field == "chapters" || field == "appendices")...)
		}
	}
	return all
}
