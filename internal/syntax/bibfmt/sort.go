package bibfmt

import (
	"strings"

	"bibls/internal/syntax/lines"
	"bibls/internal/syntax/scan"
	"bibls/syntax/bib"
)

// A Collation turns the text of a field, or of "key" or "type", into a string
// that sorts bytewise.
type Collation func(field, text string) string

// maxSortText bounds the expansion of a value, which each further @string could double.
const maxSortText = 1024

// A unit is a block with the comments that move with it.
type unit struct {
	item     *bib.Item
	text     string // from the comments above to the end of the block's last line
	spaced   bool   // a blank line stands before it
	sortKeys []string
	parent   string // the identity of the crossref
}

// A sorter gathers a run of units that may be reordered freely, and writes it out.
type sorter struct {
	by      []string
	dialect bib.Dialect
	collate Collation
	lineEnd string
	strings map[string]string // the definitions in force

	definitions, entries []unit
	used                 map[string]bool // the strings that entries use
	out                  strings.Builder
}

// Sort returns the text of a file with its entries sorted by the keys of
// [Options.Sort]. Comments move with the block below them, except at the head
// of the file.
//
// Definitions go first, in their order. A crossref parent stays after its
// children, and entries with the same key keep their order. Nothing moves past
// a broken or commented-out item, or a @string that redefines what it uses.
func Sort(file *bib.File, by []string, collate Collation) string {
	text := file.Text().String()
	s := &sorter{
		by: by, dialect: file.Dialect(), collate: collate, lineEnd: lines.End(text),
		strings: map[string]string{}, used: map[string]bool{},
	}
	list := blocks(file, text)
	above := list[0].gap.text
	for i, b := range list[:len(list)-1] {
		fixed := 0 // how much of the text above the block does not move with it
		switch {
		case b.gap.holdsItems:
			fixed = len(above)
			s.flush(above)
		case i == 0:
			fixed = lastParagraph(above)
			s.flush(above[:fixed])
		case list[i-1].gap.holdsBroken: // the block after a broken item marks its end, and so stays
			s.flush(s.lineEnd + s.lineEnd)
		}
		next := list[i+1].gap
		beside := next.beside()
		s.add(b.item, above[fixed:], beside)
		above = next.text[len(beside):]
	}
	s.flush(above)
	return s.out.String()
}

// lastParagraph returns the offset after the last blank line of a text, or 0.
// A text with a @comment counts as one paragraph, since its group may hold blank lines.
func lastParagraph(text string) int {
	if strings.Contains(text, "@") {
		return len(text)
	}
	for end := len(strings.TrimRight(text, " \t")); end > 0; {
		start := len(strings.TrimRight(text[:end], blanks))
		if lines.Breaks(text[start:end]) > 1 {
			return end
		}
		end = strings.LastIndexAny(text[:start], "\r\n") + 1
	}
	return 0
}

// add gathers a block, with the text above it and the comment after it.
func (s *sorter) add(item *bib.Item, above, beside string) {
	start := scan.Spaces(above, 0)
	u := unit{
		item:   item,
		text:   lines.Last(above[:start]) + above[start:] + item.Text + beside,
		spaced: item.Kind == bib.Entry || lines.Breaks(above[:start]) > 1,
	}
	if item.Kind == bib.Entry {
		s.addEntry(u)
		return
	}
	for i := range item.Fields {
		name := scan.Lower(item.Slice(item.Fields[i].Name))
		if s.used[name] {
			s.flush(s.lineEnd + s.lineEnd)
		}
		s.strings[name] = s.expand(item, &item.Fields[i])
	}
	s.definitions = append(s.definitions, u)
}

func (s *sorter) addEntry(u unit) {
	for _, field := range u.item.Fields {
		for _, part := range field.Value {
			if part.Kind == bib.Macro {
				s.used[scan.Lower(u.item.Slice(part.Span))] = true
			}
		}
	}
	for _, by := range s.by {
		name := scan.Lower(strings.TrimPrefix(by, "-"))
		u.sortKeys = append(u.sortKeys, s.collate(name, s.sortText(u.item, name)))
	}
	u.parent = keyIdentity(s.expand(u.item, u.item.Field("crossref")), s.dialect)
	s.entries = append(s.entries, u)
}

// keyIdentity returns the same for all spellings of one key: BibTeX ignores case, and biber does not.
func keyIdentity(key string, dialect bib.Dialect) string {
	if dialect == bib.BibTeX {
		return scan.Lower(key)
	}
	return key
}

// fallbackFields are the fields that sort in place of a missing one.
var fallbackFields = map[string]string{"year": "date", "author": "editor", "journal": "journaltitle"}

func (s *sorter) sortText(entry *bib.Item, name string) string {
	switch name {
	case "key":
		return entry.Slice(entry.Key)
	case "type":
		return entry.Slice(entry.Type)
	}
	field := entry.Field(name)
	if field == nil {
		field = entry.Field(fallbackFields[name])
	}
	return s.expand(entry, field)
}

// expand returns the start of a value's text, with single spaces. A string that
// the file does not define stands for its name.
func (s *sorter) expand(item *bib.Item, field *bib.Field) string {
	if field == nil {
		return ""
	}
	var text []byte
	for _, part := range field.Value {
		piece := item.Slice(part.Content())
		if definition, ok := s.strings[scan.Lower(piece)]; ok && part.Kind == bib.Macro {
			piece = definition
		}
		text = appendSqueezed(text, piece)
		if len(text) > maxSortText {
			text = text[:maxSortText]
			break
		}
	}
	if item.Kind == bib.Entry { // BibTeX trims fields, but not strings
		return strings.Trim(string(text), " ")
	}
	return string(text)
}

// flush writes the gathered units, and the text that stays after them.
func (s *sorter) flush(fixed string) {
	endsInComment := false
	for i, u := range append(s.definitions, s.ordered()...) {
		if i > 0 {
			s.out.WriteString(s.lineEnd)
		}
		if i > 0 && u.spaced {
			s.out.WriteString(s.lineEnd)
		}
		s.out.WriteString(u.text)
		endsInComment = !strings.HasSuffix(u.text, u.item.Text)
	}
	if endsInComment && scan.RestOfLine(fixed, 0) > 0 {
		s.out.WriteString(s.lineEnd) // or the comment would swallow that text
	}
	s.out.WriteString(fixed)
	s.definitions, s.entries = nil, nil
	clear(s.used)
}
