package bibfmt

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/maphash"
	"slices"
	"strings"

	"bibls/internal/syntax/scan"
	"bibls/syntax/bib"
)

// Verify returns an error unless two files hold the same entries, values,
// comments and broken items. Layout, the case of types and field names, and the
// order of fields and entries may differ, as far as no value depends on them.
func Verify(before, after *bib.File) error {
	seed := maphash.MakeSeed()
	left := map[uint64]int{}
	fingerprints(after, seed, func(_ int, sum uint64) { left[sum]++ })
	var err error
	fingerprints(before, seed, func(i int, sum uint64) {
		if left[sum]--; left[sum] == 0 {
			delete(left, sum)
		} else if left[sum] < 0 && err == nil {
			err = fmt.Errorf("the item on line %d would change", before.Text().LineAt(before.Start(i))+1)
		}
	})
	if err == nil && len(left) > 0 {
		return errors.New("an item would be added")
	}
	return err
}

// A fingerprinter hashes what items mean.
type fingerprinter struct {
	seed    maphash.Seed
	strings map[string]uint64 // of the definitions in force
	seen    map[string]uint64 // how often each key was met, since the first entry wins
	buffer  []byte
	fields  []*bib.Field
}

// fingerprints reports a hash for each item, comment and word of free text.
func fingerprints(file *bib.File, seed maphash.Seed, report func(index int, sum uint64)) {
	f := fingerprinter{seed: seed, strings: map[string]uint64{}, seen: map[string]uint64{}}
	for i, it := range file.All() {
		switch {
		case it.Kind == bib.FreeText:
			for word := range strings.FieldsSeq(it.Text) {
				report(i, maphash.String(seed, word))
			}
		case it.Err != nil || it.Kind == bib.Comment:
			report(i, maphash.String(seed, it.Text))
		default:
			report(i, f.item(it))
			for _, comment := range it.Comments {
				report(i, maphash.String(seed, strings.TrimRight(it.Slice(comment), blanks)))
			}
		}
	}
}

func (f *fingerprinter) item(it *bib.Item) uint64 {
	identity := "@" + scan.Lower(it.Slice(it.Type)) // definitions keep their order
	if it.Kind == bib.Entry {
		identity = "," + scan.Lower(it.Slice(it.Key))
	}
	f.seen[identity]++
	sum := f.chain(f.seen[identity], scan.Lower(it.Slice(it.Type))+" "+it.Slice(it.Key))

	f.fields = f.fields[:0]
	for i := range it.Fields {
		f.fields = append(f.fields, &it.Fields[i])
	}
	if it.Kind == bib.Entry {
		slices.SortStableFunc(f.fields, func(a, b *bib.Field) int { return compareFolded(it.Slice(a.Name), it.Slice(b.Name)) })
	}
	for _, field := range f.fields {
		name, value := scan.Lower(it.Slice(field.Name)), f.value(it, field)
		if it.Kind == bib.String {
			f.strings[name] = value
		}
		sum = f.chain(sum, name) + value
	}
	return sum
}

func (f *fingerprinter) value(it *bib.Item, field *bib.Field) (sum uint64) {
	for _, part := range field.Value {
		text := it.Slice(part.Content())
		if part.Kind == bib.Macro {
			sum = ^(sum + f.strings[scan.Lower(text)])
		}
		sum = f.chain(sum, text)
	}
	return sum
}

// chain hashes a text, as BibTeX reads it, after an earlier sum.
func (f *fingerprinter) chain(sum uint64, text string) uint64 {
	f.buffer = appendSqueezed(append(binary.LittleEndian.AppendUint64(f.buffer[:0], sum), 0), text)
	return maphash.Bytes(f.seed, f.buffer)
}

// compareFolded is some total order of names that ignores their case.
func compareFolded(a, b string) int {
	if len(a) != len(b) {
		return len(a) - len(b)
	}
	return strings.Compare(scan.Lower(a), scan.Lower(b))
}

// appendSqueezed appends text with each run of white space as one space.
func appendSqueezed(to []byte, text string) []byte {
	for i := range len(text) {
		switch c := text[i]; {
		case c > ' ' || !scan.IsSpace(c):
			to = append(to, c)
		case len(to) == 0 || to[len(to)-1] != ' ':
			to = append(to, ' ')
		}
	}
	return to
}
