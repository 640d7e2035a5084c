// Package export cuts a self-contained database out of a project's databases.
//
// It follows every link from the cited entries, to other entries and to
// strings, and copies what it reaches as written and in the order of reading.
// Whatever stood before something else still does, so BibTeX reads the same values.
package export

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/charset"
	"bibls/internal/syntax/lines"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// A Result is an exported database.
type Result struct {
	Text string
	// Encoding is that of the originals, since BibTeX's output depends on their bytes.
	Encoding charset.Encoding
	// Problems say what is missing from Text, or broken in it.
	Problems []string
	// Sources are the databases that were read.
	Sources []*source.File
}

// problem adds a problem, unless it is there already.
func (r *Result) problem(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(r.Problems, text) {
		r.Problems = append(r.Problems, text)
	}
}

// entries exports the entries with the given keys, or all for the key "*". With
// expand, each use of a @string is replaced by its text. A style's macros, such
// as the months, always stay.
func entries(db *database.Database, keys []string, expand bool) (Result, error) {
	var result Result
	reached := db.Closure(keys, func(key string, in database.Ref) {
		if in == (database.Ref{}) {
			result.problem("no database has the entry %q", key)
		} else {
			result.problem("%s: no database has the entry %q, to which %q refers", place(in), key, in.Key())
		}
	})
	items := db.WithStrings(append(reached, db.Preambles()...))
	for _, ref := range items {
		if err := ref.Item().Err; err != nil {
			result.problem("%s: this item is exported with its syntax error: %s", place(ref), err.Message)
		}
	}
	result.chooseEncoding(items)
	var err error
	result.Text, err = write(db, items, expand)
	return result, err
}

func place(ref database.Ref) string { return ref.Locate(syntax.Span{}).FileLine() }

// chooseEncoding goes by the items that have text outside ASCII.
func (r *Result) chooseEncoding(items []database.Ref) {
	var chosen *charset.Encoding
	for _, ref := range items {
		if !strings.ContainsFunc(ref.Item().Text, func(char rune) bool { return char > unicode.MaxASCII }) {
			continue
		}
		encoding := ref.File().Encoding
		if !encoding.Form.IsLegacy() {
			encoding = charset.Encoding{}
		}
		if chosen != nil && chosen.Form != encoding.Form {
			r.problem("the databases have different encodings; the export is all in UTF-8")
			return
		}
		chosen = &encoding
	}
	if chosen != nil {
		r.Encoding = *chosen
	}
}

// write joins items, with the line ends of the first. A blank line parts them, except two @strings.
func write(db *database.Database, items []database.Ref, expand bool) (string, error) {
	var (
		out      strings.Builder
		lineEnd  string
		previous bib.Kind
		err      error
	)
	for _, ref := range items {
		item := ref.Item()
		text := item.Text
		if expand && item.Kind == bib.String {
			continue
		}
		if expand {
			text, err = inlineStrings(db, ref)
			if err != nil {
				return "", err
			}
		}
		if lineEnd == "" {
			lineEnd = ref.File().LineEnd()
		} else if item.Kind != bib.String || previous != bib.String {
			out.WriteString(lineEnd)
		}
		out.WriteString(strings.Join(lines.Split(strings.TrimSpace(text)), lineEnd) + lineEnd)
		previous = item.Kind
	}
	return out.String(), nil
}

// inlineStrings returns an item's text with each name of a @string replaced by its text.
func inlineStrings(db *database.Database, ref database.Ref) (string, error) {
	item := ref.Item()
	var out strings.Builder
	done := 0
	for i := range item.Fields {
		value, ok := db.Inline(ref, &item.Fields[i])
		if !ok {
			return "", fmt.Errorf("%s: a value expands to more than the limit of %d MiB", place(ref), database.MaxExpansion>>20)
		}
		span := item.Fields[i].ValueSpan()
		out.WriteString(item.Text[done:span.Start] + value)
		done = span.End
	}
	return out.String() + item.Text[done:], nil
}
