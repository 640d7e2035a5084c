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

	"bibls/internal/analysis/feature/bibcheck"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/charset"
	"bibls/internal/syntax/lines"
	"bibls/internal/syntax/scan"
	"bibls/internal/syntax/tex"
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

// An exporter gathers the items to export.
type exporter struct {
	db       *database.Database
	reached  map[database.Ref]bool
	pending  []database.Ref
	problems []string
}

// entries exports the entries with the given keys, or all for the key "*". With
// expand, each use of a @string is replaced by its text. A style's macros, such
// as the months, always stay.
func entries(db *database.Database, keys []string, expand bool) (Result, error) {
	e := &exporter{db: db, reached: map[database.Ref]bool{}}
	for _, key := range keys {
		if key == "*" {
			e.reachAll()
		} else if !e.reachKey(key) {
			e.problem("no database has the entry %q", key)
		}
	}
	for _, preamble := range db.Preambles() {
		e.reach(preamble)
	}
	for len(e.pending) > 0 {
		next := e.pending[0]
		e.pending = e.pending[1:]
		e.follow(next)
	}
	return e.write(expand)
}

func splitKeys(list string) []string {
	return strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == ' ' })
}

func (e *exporter) problem(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(e.problems, text) {
		e.problems = append(e.problems, text)
	}
}

func (e *exporter) reach(ref database.Ref) {
	if !e.reached[ref] {
		e.reached[ref] = true
		e.pending = append(e.pending, ref)
	}
}

func (e *exporter) reachKey(key string) bool {
	entry, ok := bibcheck.Resolve(e.db, key)
	if ok {
		e.reach(entry)
	}
	return ok
}

func (e *exporter) reachAll() {
	for entry, item := range e.db.Entries() {
		if isEntry(item) {
			e.reachKey(entry.Key())
		}
	}
}

// isEntry tells an entry, however broken, from an @ in a comment.
func isEntry(item *bib.Item) bool { return item.Body.Start > 0 }

// follow reaches all that an item depends on.
func (e *exporter) follow(ref database.Ref) {
	item := ref.Item()
	if item.Err != nil {
		e.problem("%s: this item is exported with its syntax error: %s", place(ref), item.Err.Message)
	}
	for i := range item.Fields {
		field := &item.Fields[i]
		for _, part := range field.Value {
			if part.Kind != bib.Macro {
				continue
			}
			if def, _ := e.db.String(item.Slice(part.Span), ref); def.Field != nil {
				e.reach(def.Ref)
			}
		}
		if item.Kind != bib.Entry {
			continue
		}
		for _, key := range e.keysIn(scan.Lower(item.Slice(field.Name)), e.db.Value(ref, field)) {
			if !e.reachKey(key) {
				e.problem("%s: no database has the entry %q, to which %q refers", place(ref), key, ref.Key())
			}
		}
	}
}

// biblatexLinks are the fields that name other entries for biber.
var biblatexLinks = strings.Fields("xref xdata related entryset")

// keysIn returns the keys that a field links to or cites.
func (e *exporter) keysIn(name, value string) []string {
	switch biblatex := e.db.Dialect == bib.Biblatex; {
	case name == "crossref", biblatex && slices.Contains(biblatexLinks, name):
		return splitKeys(value)
	case biblatex && strings.Contains(value, "xdata="): // one field or name of an entry: xdata=key-field-1
		var keys []string
		for _, rest := range strings.Split(value, "xdata=")[1:] {
			key, _, _ := strings.Cut(rest, "-")
			keys = append(keys, key)
		}
		return keys
	}
	var keys []string
	for _, fact := range tex.ParseField(value).Facts {
		for _, key := range fact.Names {
			if fact.Kind == tex.Cite && key.Text != "*" {
				keys = append(keys, key.Text)
			}
		}
	}
	return keys
}

func place(ref database.Ref) string {
	line, _ := ref.File().Position(ref.Start())
	return fmt.Sprintf("%s:%d", ref.File().Name(), line)
}

func (e *exporter) write(expand bool) (Result, error) {
	var (
		out       strings.Builder
		encodings = map[bool]bool{} // of the text outside ASCII: whether it was in Windows-1252
		expansion = expander{db: e.db, strings: map[*bib.Field][]piece{}}
		lineEnd   string
		previous  bib.Kind
	)
	for ref, item := range e.db.All() {
		if !e.reached[ref] {
			continue
		}
		text := item.Text
		if strings.ContainsFunc(text, func(r rune) bool { return r > 0x7F }) {
			encodings[ref.File().Encoding.Form == charset.Windows1252] = true
		}
		if expand && item.Kind == bib.String {
			continue
		}
		if expand {
			var err error
			if text, err = expansion.item(ref); err != nil {
				return Result{}, err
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
	result := Result{Text: out.String(), Problems: e.problems}
	if encodings[true] && encodings[false] {
		result.Problems = append(result.Problems, "the databases have different encodings; the export is all in UTF-8")
	} else if encodings[true] {
		result.Encoding.Form = charset.Windows1252
	}
	return result, nil
}
