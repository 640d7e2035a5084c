package bibfmt

import (
	"errors"
	"fmt"
	"hash/maphash"
	"math/bits"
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
	strings map[uint64]uint64 // the definitions in force, by name
	seen    map[uint64]uint64 // how often each key was met, since the first entry wins
	fields  []fieldHash       // of one item
	buffer  []byte
}

type fieldHash struct{ name, value uint64 }

// fingerprints reports a hash for each item, comment and word of free text.
func fingerprints(file *bib.File, seed maphash.Seed, report func(index int, sum uint64)) {
	f := fingerprinter{seed: seed, strings: map[uint64]uint64{}, seen: map[uint64]uint64{}}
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

// item adds up the hashes of the fields, so that their order counts only among those of one name.
func (f *fingerprinter) item(it *bib.Item) uint64 {
	kind := foldedHash(it.Slice(it.Type))
	identity := ^kind // definitions keep their order
	if it.Kind == bib.Entry {
		identity = foldedHash(it.Slice(it.Key))
	}
	f.seen[identity]++
	sum := mix(mix(f.seen[identity], kind), f.text(it.Slice(it.Key)))
	f.fields = f.fields[:0]
	for i := range it.Fields {
		name, value := foldedHash(it.Slice(it.Fields[i].Name)), f.value(it, &it.Fields[i])
		if it.Kind == bib.String {
			f.strings[name] = value
		}
		// Repeats of a field are chained in their order.
		if n := slices.IndexFunc(f.fields, func(h fieldHash) bool { return h.name == name }); n >= 0 {
			f.fields[n].value = mix(f.fields[n].value, value)
		} else {
			f.fields = append(f.fields, fieldHash{name, value})
		}
	}
	for _, field := range f.fields {
		sum += mix(field.name, field.value)
	}
	return sum
}

func (f *fingerprinter) value(it *bib.Item, field *bib.Field) (sum uint64) {
	for _, part := range field.Value {
		text := it.Slice(part.Content())
		if part.Kind == bib.Macro {
			sum = mix(^sum, f.strings[foldedHash(text)])
		}
		sum = mix(sum, f.text(text))
	}
	return sum
}

// text hashes a text as BibTeX reads it.
func (f *fingerprinter) text(text string) uint64 {
	if isSqueezed(text) {
		return maphash.String(f.seed, text)
	}
	f.buffer = appendSqueezed(f.buffer[:0], text)
	return maphash.Bytes(f.seed, f.buffer)
}

// The parameters of the FNV hash, which is quicker than maphash on short names.
const (
	hashBasis = 14695981039346656037
	hashPrime = 1099511628211
)

func foldedHash(name string) uint64 {
	sum := uint64(hashBasis)
	for i := range len(name) {
		c := name[i]
		if 'A' <= c && c <= 'Z' {
			c += 'a' - 'A'
		}
		sum = (sum ^ uint64(c)) * hashPrime
	}
	return sum
}

// mix hashes an ordered pair.
func mix(a, b uint64) uint64 {
	high, low := bits.Mul64(a^hashBasis, b^hashPrime)
	return high ^ low
}

func isSqueezed(text string) bool {
	for i := range len(text) {
		if c := text[i]; c < ' ' || c == ' ' && i > 0 && text[i-1] == ' ' {
			return false
		}
	}
	return true
}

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
