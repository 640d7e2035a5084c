package database

import (
	"slices"
	"strings"

	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/values"
	"bibls/internal/syntax/scan"
	"bibls/internal/syntax/tex"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// A LinkKind says in what way a field names a key.
type LinkKind uint8

// The kinds of link. BibTeX knows only Cite and Crossref.
const (
	Cite       LinkKind = iota // a citation command, in any field
	XDataField                 // one field of an @xdata entry: xdata=key-field-1
	Crossref
	Xref
	XData
	Related
	EntrySet
	Alias // a further key of the entry itself
)

// linkFields names the field that holds each kind of link.
var linkFields = [...]string{Crossref: "crossref", Xref: "xref", XData: "xdata", Related: "related", EntrySet: "entryset", Alias: "ids"}

// IsList reports whether the kind has a field of its own that holds keys separated by commas.
func (k LinkKind) IsList() bool { return k >= XData }

// FieldLink returns the kind of link that a field is meant for, or Cite for an ordinary field.
func FieldLink(item *bib.Item, field *bib.Field, dialect bib.Dialect) LinkKind {
	name := item.Slice(field.Name)
	for kind := Crossref; kind <= Alias && item.Kind == bib.Entry; kind++ {
		if scan.EqualFold(name, linkFields[kind]) && (kind != Alias || dialect == bib.Biblatex) {
			return kind
		}
	}
	return Cite
}

// A Mention is a key in the value of a field. The key is never empty.
type Mention struct {
	Key   string
	Kind  LinkKind
	Field *bib.Field
	// Span is relative to the field's item. It holds the key, or the whole value if Indirect is set.
	Span syntax.Span
	// Indirect is set if the key comes from a @string, or from several parts of the value.
	Indirect bool
	// Ignored is set if the key has no effect: the program takes another field of
	// the same name, BibTeX does not know the field, or the command cites nothing.
	Ignored bool
	// Written is where the key stands in one piece, in the item or in a @string.
	// It is zero if the key is put together from parts.
	Written source.Location
	// bare is set if the key is written as a number, without braces or quotes.
	bare bool
}

// Replacement returns the text to put at Written so that the mention names
// another key. It fails if there is no such place, or the key cannot stand there.
func (m Mention) Replacement(key string) (string, bool) {
	if m.Written.File == nil || m.Kind == XDataField && strings.Contains(key, xdataSeparator) {
		return "", false
	}
	if m.bare {
		return "{" + key + "}", true
	}
	return key, true
}

// Mentions returns the keys in all fields of an item, its aliases included.
func (d *Database) Mentions(at Ref) []Mention {
	var mentions []Mention
	fields := at.Item().Fields
	for i := range fields {
		mentions = append(mentions, d.FieldMentions(at, &fields[i])...)
	}
	return mentions
}

// Links returns the keys that the program reads in the field for a kind of link, such as crossref.
func (d *Database) Links(entry Ref, kind LinkKind) []Mention {
	if d.Dialect == bib.BibTeX && kind != Crossref {
		return nil
	}
	field := d.effectiveField(entry.Item(), linkFields[kind])
	if field == nil {
		return nil
	}
	return d.FieldMentions(entry, field)
}

// FieldMentions returns the keys in one field of an item, in order.
func (d *Database) FieldMentions(at Ref, field *bib.Field) []Mention {
	item := at.Item()
	kind := FieldLink(item, field, d.Dialect)
	if kind == Cite && !d.mayHoldKeys(at, field) {
		return nil
	}
	value := d.Trace(at, field, nil)
	text := value.Text
	name := item.Slice(field.Name)
	unknown := d.Dialect == bib.BibTeX && kind > Crossref
	var mentions []Mention
	if kind == Cite || unknown && strings.Contains(text, `\`) {
		mentions = citations(text)
	} else {
		mentions = listedKeys(text, kind, unknown || d.effectiveField(item, name) != field)
	}
	if kind == Cite && d.Dialect == bib.Biblatex && item.Kind == bib.Entry {
		for _, link := range xdataLinks(name, text) {
			mentions = append(mentions, Mention{Kind: XDataField, Span: link.key})
		}
		slices.SortFunc(mentions, func(a, b Mention) int { return a.Span.Start - b.Span.Start })
	}
	for i := range mentions {
		m := &mentions[i]
		m.Key = text[m.Span.Start:m.Span.End]
		m.Field = field
		m.locate(at, value)
	}
	return mentions
}

// mayHoldKeys rules out most ordinary fields without expanding them: a citation
// needs a backslash, and a link to a field of an @xdata entry an equals sign.
func (d *Database) mayHoldKeys(at Ref, field *bib.Field) bool {
	item := at.Item()
	for _, part := range field.Value {
		text := item.Slice(part.Span)
		if part.Kind == bib.Macro {
			text, _ = d.stringValue(scan.Lower(text), at)
		}
		if strings.Contains(text, `\`) || d.Dialect == bib.Biblatex && strings.Contains(text, "=") {
			return true
		}
	}
	return false
}

// citations returns the keys of the citation commands in text, with spans in text.
func citations(text string) []Mention {
	var mentions []Mention
	for _, fact := range tex.ParseField(text).Facts {
		if fact.Kind != tex.Cite && fact.Kind != tex.Mention {
			continue
		}
		for _, name := range fact.Names {
			if name.Text != "*" && name.Text != "" {
				mentions = append(mentions, Mention{Kind: Cite, Span: name.Span, Ignored: fact.Kind == tex.Mention})
			}
		}
	}
	return mentions
}

// listedKeys returns the keys in the text of a field such as crossref or xdata, with spans in text.
func listedKeys(text string, kind LinkKind, ignored bool) []Mention {
	elements := []string{text}
	if kind.IsList() {
		elements = strings.Split(text, ",")
	}
	var mentions []Mention
	start := 0
	for _, element := range elements {
		if key, span := values.Trim(element); key != "" {
			mentions = append(mentions, Mention{Kind: kind, Span: span.Shift(start), Ignored: ignored})
		}
		start += len(element) + len(",")
	}
	return mentions
}

// locate turns the mention's span in the value into its places in the files.
func (m *Mention) locate(at Ref, value Traced) {
	piece := value.PieceAt(m.Span.Start)
	span, within := piece.Written(m.Span)
	if within && piece.Part.Kind != bib.Macro {
		m.Written = piece.In.Locate(span)
		m.bare = piece.Part.Kind == bib.Number
	}
	m.Span = span
	m.Indirect = m.Written.File == nil || piece.In != at
	if m.Indirect {
		m.Span = m.Field.ValueSpan()
	}
}

// Closure returns the entries that some keys name, and all that these lead to by
// links and citations. The key "*" names every entry. Missing, which may be nil,
// is called for each key that names none, with the entry that mentions it or the zero Ref.
func (d *Database) Closure(keys []string, missing func(key string, in Ref)) []Ref {
	var found refSet
	visit := func(key string, in Ref) {
		if entry, ok := d.Resolve(key); ok {
			found.add(entry)
		} else if missing != nil {
			missing(key, in)
		}
	}
	for _, key := range keys {
		if key != "*" {
			visit(key, Ref{})
			continue
		}
		for entry := range d.Entries() {
			if first, ok := d.Entry(entry.Key()); ok {
				found.add(first)
			}
		}
	}
	for entry := range found.all {
		for _, m := range d.Mentions(entry) {
			if m.Kind != Alias && !m.Ignored {
				visit(m.Key, entry)
			}
		}
	}
	return found.list
}

// A refSet is a set of items in the order in which they were added.
type refSet struct {
	list []Ref
	has  map[Ref]bool
}

func (s *refSet) add(ref Ref) {
	if s.has == nil {
		s.has = map[Ref]bool{}
	}
	if !s.has[ref] {
		s.has[ref] = true
		s.list = append(s.list, ref)
	}
}

// all yields the items, also those that are added meanwhile.
func (s *refSet) all(yield func(Ref) bool) {
	for i := 0; i < len(s.list); i++ { //nolint:intrange // the list grows
		if !yield(s.list[i]) {
			return
		}
	}
}
