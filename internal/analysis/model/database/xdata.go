package database

import (
	"strconv"
	"strings"

	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/values"
	"bibls/internal/syntax/scan"
	"bibls/internal/vm/bibtext"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// Biber's defaults for the marker and the separator in xdata=key-field-1.
const (
	xdataMarker    = "xdata="
	xdataSeparator = "-"
)

// An xdataLink is a value, or an element of a list, that stands for a field of an @xdata entry.
type xdataLink struct {
	span, key syntax.Span
	field     string
	// index counts the elements of that field from 1. It is 0 for all of them.
	index int
}

// xdataLinks returns the links in the text of a field.
func xdataLinks(name, text string) []xdataLink {
	if !strings.Contains(text, "=") {
		return nil
	}
	var links []xdataLink
	for _, span := range elements(name, text) {
		element, trimmed := values.Trim(text[span.Start:span.End])
		if len(element) < len(xdataMarker) || !scan.EqualFold(element[:len(xdataMarker)], xdataMarker) {
			continue
		}
		key, rest, _ := strings.Cut(element[len(xdataMarker):], xdataSeparator)
		field, number, _ := strings.Cut(rest, xdataSeparator)
		if key == "" || field == "" {
			continue
		}
		link := xdataLink{span: trimmed.Shift(span.Start), field: scan.Lower(field)}
		link.key = syntax.Span{End: len(key)}.Shift(link.span.Start + len(xdataMarker))
		link.index, _ = strconv.Atoi(number)
		links = append(links, link)
	}
	return links
}

// elements splits the text of a list field at each "and". Any other field has one element.
func elements(name, text string) []syntax.Span {
	if kind := schema.KindOf(name); kind == schema.Names || kind == schema.List {
		return bibtext.SplitNames(text)
	}
	return []syntax.Span{{End: len(text)}}
}

// Text returns the [Database.Value] of a field. For biber, each xdata=key-field-1
// in it is replaced by what it stands for, and stays as it is if that is missing.
func (d *Database) Text(field FieldRef) string {
	search := inheritance{db: d}
	return search.text(field)
}

func (s *inheritance) text(f FieldRef) string {
	value := s.db.Value(f.Entry, f.Field)
	if s.db.Dialect != bib.Biblatex {
		return value
	}
	var text strings.Builder
	done := 0
	for _, link := range xdataLinks(f.Name(), value) {
		if linked, ok := s.linkedText(value[link.key.Start:link.key.End], link); ok {
			text.WriteString(value[done:link.span.Start] + linked)
			done = link.span.End
		}
	}
	return text.String() + value[done:]
}

func (s *inheritance) linkedText(key string, link xdataLink) (string, bool) {
	data, ok := s.visit(key, XData)
	if !ok {
		return "", false
	}
	field, ok := s.withXData(data)[link.field]
	if !ok {
		return "", false
	}
	s.path = append(s.path, data)
	text := s.text(field)
	s.path = s.path[:len(s.path)-1]
	if link.index <= 0 {
		return text, true
	}
	spans := elements(link.field, text)
	if link.index > len(spans) {
		return "", false
	}
	span := spans[link.index-1]
	return strings.TrimSpace(text[span.Start:span.End]), true
}
