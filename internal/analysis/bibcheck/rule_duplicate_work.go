package bibcheck

import (
	"hash/maphash"
	"slices"
	"strings"
	"unicode"

	"bibls/internal/analysis/bibcheck/values"
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/source"
	"bibls/internal/syntax/accent"
	"bibls/internal/vm/bibtext"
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
	first    *verdict
	page     *page
	firstKey name
	byDOI    bool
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
		if strings.Contains(text, `\`) {
			text = accent.ToUnicode(text)
		}
		for _, r := range text {
			if 'a' <= r|0x20 && r|0x20 <= 'z' || '0' <= r && r <= '9' || r == '+' {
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

// An original is the first entry of a work, in a list of those with one hash.
type original struct {
	*verdict
	page     *page
	previous *original
}

// mostRivals bounds how many works of one title and year an entry is compared with.
const mostRivals = 100

func (o *original) find(same func(*work) bool) *original {
	for n := 0; o != nil && n < mostRivals; o, n = o.previous, n+1 {
		if same(&o.work) {
			return o
		}
	}
	return nil
}

// findTwins links each entry that repeats a work to the first entry for it.
func (l *ledger) findTwins() {
	l.worksChanged = false
	originals := map[uint64]*original{} // by DOI and by title
	for _, p := range l.pages {
		for _, s := range p.slots {
			v := s.verdict
			if v == nil {
				continue
			}
			w := &v.work
			// The chapters of a book often all give the book's DOI.
			first := originals[w.doi].find(func(other *work) bool {
				return w.title == other.title || agree(w.details[:detailAuthor], other.details[:detailAuthor])
			})
			byDOI := first != nil
			if !byDOI {
				first = originals[w.title].find(func(other *work) bool {
					return (w.doi == 0 || other.doi == 0) && agree(w.details[:], other.details[:])
				})
			}
			l.setTwin(v, first, byDOI)
			for _, hash := range [...]uint64{w.doi, w.title} {
				if first == nil && hash != 0 {
					originals[hash] = &original{v, p, originals[hash]}
				}
			}
		}
	}
}

func (l *ledger) setTwin(v *verdict, first *original, byDOI bool) {
	if first == nil {
		v.twin = nil
		return
	}
	if t := v.twin; t != nil && t.first == first.verdict && t.firstKey == first.work.key && t.byDOI == byDOI {
		return
	}
	key := strings.Clone(first.item.Slice(first.item.Key))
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
	v.twin = &twin{finding: f, first: first.verdict, page: first.page, firstKey: first.work.key, byDOI: byDOI}
}

func (r *report) addTwin(v *verdict) {
	d, first := v.twin.diagnostic(v.start), v.twin.first
	d.Span = v.key.Shift(v.start)
	d.Related = r.relate(diag.Related{
		Location: source.Location{File: v.twin.page.file, Span: first.key.Shift(first.start)},
		Message:  "the first entry for the work",
	})
	r.found = append(r.found, d)
}
