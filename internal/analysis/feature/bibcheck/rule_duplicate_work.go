package bibcheck

import (
	"hash/maphash"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/values"
	"bibls/internal/syntax/accent"
	"bibls/internal/vm/bibtext"
	"bibls/syntax"
)

var duplicateWork = &diag.Rule{
	Code:     "duplicate-work",
	Severity: diag.Warning,
	Summary:  "Two keys stand for the same work: they have the same DOI, or the same title and year.",
	Doc: "Citing both lists the work twice. Case, braces, punctuation and the spelling of accents do not count. " +
		"Entries that disagree on the first author, type, volume, number, first page, chapter, edition, part, month, ISBN or DOI are different works, " +
		"so a journal's regular column is not reported. A match by title alone is information.",
	Example: "@misc{moss, author = {Odo Velra}, title = {Moss}, doi = {10.1234/moss}}\n" +
		"@misc{velra31, author = {Velra, O.}, title = {{M}oss}, doi = {10.1234/MOSS}}\n",
}

// A work holds hashes of what identifies an entry's work. Zero stands for what is not given.
type work struct {
	key   name
	title uint64 // with the year
	doi   uint64
	// details tell works of the same title apart. The first two also do so for one DOI.
	details [10]uint16
}

// The details that are no field's whole value.
const (
	detailPage = iota
	detailChapter
	detailAuthor
	detailType
	firstPlainDetail
)

var detailFields = map[string]int{
	"pages": detailPage, "chapter": detailChapter, "author": detailAuthor,
	"volume": firstPlainDetail, "number": firstPlainDetail + 1, "edition": firstPlainDetail + 2,
	"part": firstPlainDetail + 3, "month": firstPlainDetail + 4, "isbn": firstPlainDetail + 5,
}

// A twin is the finding that an entry repeats an earlier work.
type twin struct {
	*finding
	first *verdict
}

func (j *judge) identifyWork() work {
	var w work
	var title, subtitle, year string
	for i := range j.fields {
		f := &j.fields[i]
		if f.overruled || !f.identifies {
			continue
		}
		v := j.valueOf(&j.entry, f.Field)
		if v.vague { // the names of the strings still tell works apart
			v.text = j.item.Slice(f.ValueSpan())
		}
		switch text := v.text; f.name {
		case "title":
			title = text
		case "subtitle":
			subtitle = text
		case "year", "date":
			year, _, _ = strings.Cut(text, "-")
		case "doi":
			if doi := values.NormalDOI(text); doi != "" {
				w.doi = maphash.String(seed, doi)
			}
		default:
			w.details[detailFields[f.name]] = detail(essence(f.name, text))
		}
	}
	if w.title = hashLetters(title, subtitle); w.title != 0 {
		w.title ^= hashLetters(year, j.parentKey()) * 31
	}
	// An entry that says how it is related to others is a reprint or translation on purpose.
	if w.title == 0 && w.doi == 0 || j.field("related") != nil || strings.EqualFold(j.typeName(), "xdata") {
		return work{}
	}
	if !strings.EqualFold(j.typeName(), "misc") {
		w.details[detailType] = detail(j.typeName())
	}
	w.key = name(maphash.String(seed, j.key()))
	return w
}

func identifiesWork(field string) bool {
	_, isDetail := detailFields[field]
	return isDetail || slices.Contains([]string{"title", "subtitle", "year", "date", "doi"}, field)
}

// parentKey stands in for the year and volume that an entry may inherit.
func (j *judge) parentKey() string {
	if f := j.field("crossref"); f != nil {
		return j.item.Slice(f.ValueSpan())
	}
	return ""
}

// essence returns the part of a value on which different sources agree.
func essence(field, text string) string {
	switch field {
	case "pages":
		text, _, _ = strings.Cut(text, "-")
		text, _, _ = strings.Cut(text, "–")
	case "author":
		first, _, _ := bibtext.NextName(text, 0)
		family, _, _ := strings.Cut(text[:first.End], ",")
		family = strings.TrimRight(family, values.Spaces)
		if strings.Contains(family, `\`) {
			family = accent.ToUnicode(family)
		}
		return family[strings.LastIndexAny(family, values.Spaces+"~")+1:]
	case "month":
		if month := values.MonthNumber(text); month > 0 {
			return values.MonthMacro(month)
		}
	}
	return text
}

func detail(text string) uint16 {
	if hash := hashLetters(text); hash != 0 {
		return uint16(hash) | 1
	}
	return 0
}

// hashLetters hashes the letters and digits of texts, in any case. It is 0 if there are none.
func hashLetters(texts ...string) uint64 {
	const basis, prime = 14695981039346656037, 1099511628211 // FNV-1a, which is the same in every run
	hash := uint64(basis)
	for _, text := range texts {
		for i := 0; i < len(text); {
			r, size := rune(text[i]), 1
			if r >= utf8.RuneSelf {
				r, size = utf8.DecodeRuneInString(text[i:])
			} else if r == '\\' {
				if char, length := accent.Decode(text[i:]); length > 0 {
					r, _ = utf8.DecodeRuneInString(char)
					size = length
				}
			}
			if i += size; 'a' <= r|0x20 && r|0x20 <= 'z' || '0' <= r && r <= '9' || r == '+' {
				hash = (hash ^ uint64(r|0x20)) * prime
			} else if r > unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsNumber(r)) {
				hash = (hash ^ uint64(unicode.ToLower(r))) * prime
			}
		}
	}
	if hash == basis {
		return 0
	}
	return hash ^ hash>>32
}

func agree(a, b []uint16) bool {
	for i := range a {
		if a[i] != b[i] && a[i] != 0 && b[i] != 0 {
			return false
		}
	}
	return true
}

// sameByDOI allows for the chapters of a book, which often all give the book's DOI.
func (w *work) sameByDOI(other *work) bool {
	return w.title == other.title || agree(w.details[:detailAuthor], other.details[:detailAuthor])
}

func (w *work) sameByTitle(other *work) bool {
	return (w.doi == 0 || other.doi == 0) && agree(w.details[:], other.details[:])
}

// twinOf returns the finding for the repeats of an entry, unless it is made already.
func (l *ledger) twinOf(first *verdict, byDOI bool, made *twin) *twin {
	if made != nil {
		return made
	}
	key := strings.Clone(first.page.slots[first.index].item.Slice(first.key))
	f := &finding{rule: duplicateWork, severity: duplicateWork.Severity, ledger: l.setting.id, message: quote(key) + " has the same DOI"}
	if !byDOI {
		f.severity, f.message = diag.Information, quote(key)+" seems to be the same work: it has the same title, and nothing tells them apart"
	}
	f.fixes = func(x *fixer) []diag.Fix {
		if first, ok := x.db.Entry(key); ok && first != x.ref {
			return x.merge(first)
		}
		return nil
	}
	return &twin{f, first}
}

func (r *report) addTwin(t *twin, key syntax.Span) {
	d, first := t.diagnostic(0), t.first
	d.Span = key
	d.Related = r.relate(diag.Related{
		Location: source.Location{File: first.page.file, Span: first.key.Shift(first.page.tree.Start(int(first.index)))},
		Message:  "the first entry for the work",
	})
	r.found = append(r.found, d)
}
