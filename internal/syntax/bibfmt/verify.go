package bibfmt

import (
	"errors"
	"fmt"
	"hash/maphash"
	"slices"
	"strings"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// Verify returns an error unless a file and a text hold the same entries, values,
// comments and broken items. Layout, the case of types and field names, and the
// order of fields and entries may differ, as far as no value depends on them.
// The edits that gave the text only help to share out the work: the result does not depend on them.
func Verify(before *bib.File, text string, edits []syntax.Edit) error {
	if equalInOrder(before, text, edits) {
		return nil
	}
	after := bib.Parse(syntax.NewText(text), before.Dialect())
	seed := maphash.MakeSeed()
	want, got := fingerprints(before, seed), fingerprints(after, seed)
	unmatched := map[uint64]int{}
	for _, f := range got {
		unmatched[f.sum]++
	}
	for _, f := range want {
		if unmatched[f.sum] == 0 {
			return fmt.Errorf("the item on line %d would change", before.Text().LineAt(before.Start(f.item))+1)
		}
		unmatched[f.sum]--
	}
	if len(got) > len(want) {
		return errors.New("an item would be added")
	}
	return nil
}

// A fingerprinter hashes what items mean.
type fingerprinter struct {
	seed    maphash.Seed
	dialect bib.Dialect
	strings map[uint64]uint64 // the definitions in force, by name
	seen    map[uint64]uint64 // how often each key was met, since the first entry wins
	fields  []fieldHash       // of one item
	buffer  []byte
}

type fieldHash struct{ name, value uint64 }

// A fingerprint is the hash of an item, a comment or a word of free text.
type fingerprint struct {
	item int // the index of the item that it comes from
	sum  uint64
}

func fingerprints(file *bib.File, seed maphash.Seed) []fingerprint {
	var list []fingerprint
	f := fingerprinter{seed: seed, dialect: file.Dialect(), strings: map[uint64]uint64{}, seen: map[uint64]uint64{}}
	for i, it := range file.All() {
		switch {
		case it.Kind == bib.FreeText:
			for word := range strings.FieldsSeq(it.Text) {
				list = append(list, fingerprint{i, maphash.String(seed, word)})
			}
		case it.Err != nil || it.Kind == bib.Comment:
			list = append(list, fingerprint{i, maphash.String(seed, it.Text)})
		default:
			list = append(list, fingerprint{i, f.item(it)})
			for _, comment := range it.Comments {
				list = append(list, fingerprint{i, maphash.String(seed, strings.TrimRight(it.Slice(comment), blanks))})
			}
		}
	}
	return list
}

// item adds up the hashes of the fields, so that their order counts only among those of one name.
func (f *fingerprinter) item(it *bib.Item) uint64 {
	kind := f.name(it.Slice(it.Type))
	identity := ^kind // inverted to differ from a key of that name; counting it makes definitions keep their order
	if it.Kind == bib.Entry {
		identity = f.text(keyIdentity(it.Slice(it.Key), f.dialect))
	}
	f.seen[identity]++
	sum := f.pair(f.seen[identity], kind)
	sum = f.pair(sum, f.text(it.Slice(it.Key)))
	f.fields = f.fields[:0]
	for i := range it.Fields {
		name := f.name(it.Slice(it.Fields[i].Name))
		value := f.value(it, &it.Fields[i])
		if it.Kind == bib.String {
			f.strings[name] = value
		}
		// Repeats of a field are chained in their order.
		if n := slices.IndexFunc(f.fields, func(h fieldHash) bool { return h.name == name }); n >= 0 {
			f.fields[n].value = f.pair(f.fields[n].value, value)
		} else {
			f.fields = append(f.fields, fieldHash{name, value})
		}
	}
	for _, field := range f.fields {
		sum += f.pair(field.name, field.value)
	}
	return sum
}

func (f *fingerprinter) value(it *bib.Item, field *bib.Field) (sum uint64) {
	for _, part := range field.Value {
		text := it.Slice(part.Content())
		if part.Kind == bib.Macro {
			sum = f.pair(^sum, f.strings[f.name(text)]) // inverted, so that jan differs from {jan}
		}
		sum = f.pair(sum, f.text(text))
	}
	return sum
}

// text hashes a text as BibTeX reads it.
func (f *fingerprinter) text(text string) uint64 {
	f.buffer = appendSqueezed(f.buffer[:0], text)
	return maphash.Bytes(f.seed, f.buffer)
}

// name hashes a name in any case.
func (f *fingerprinter) name(name string) uint64 { return maphash.String(f.seed, scan.Lower(name)) }

// pair hashes two hashes in their order.
func (f *fingerprinter) pair(a, b uint64) uint64 { return maphash.Comparable(f.seed, [2]uint64{a, b}) }

// appendSqueezed appends text with each run of white space as one space.
func appendSqueezed(to []byte, text string) []byte {
	for i := 0; i < len(text); {
		start := i
		for i < len(text) && !scan.IsSpace(text[i]) {
			i++
		}
		to = append(to, text[start:i]...)
		if i < len(text) && (len(to) == 0 || to[len(to)-1] != ' ') {
			to = append(to, ' ')
		}
		i = scan.Spaces(text, i)
	}
	return to
}
