package bibcheck

import (
	"hash/maphash"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/feature/bibcheck/incremental"
	"bibls/internal/analysis/model/values"
	"bibls/internal/syntax/accent"
	"bibls/internal/vm/bibtext"
	"bibls/syntax"
)

var duplicateWork = &rule{
	Rule: diag.Rule{
		Code:     "duplicate-work",
		Severity: diag.Warning,
		Summary:  "Two keys stand for the same work: they have the same DOI, or the same title and year.",
		Doc: "Citing both lists the work twice. Case, braces, punctuation and the spelling of accents do not count. Entries that " +
			"disagree on the first author, type, volume, number, first page, chapter, edition, part, month, ISBN or DOI are different " +
			"works, so a journal's regular column is not reported. A match by title alone is information.",
		Example: "@misc{moss, author = {Odo Velra}, title = {Moss}, doi = {10.1234/moss}}\n" +
			"@misc{velra31, author = {Velra, O.}, title = {{M}oss}, doi = {10.1234/MOSS}}\n",
	},
	entry: joinWorks,
}

// A work holds hashes of what identifies an entry's work. Zero stands for what is not given.
type work struct {
	key   string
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

// detailFields gives the index in details for each field.
var detailFields = map[string]int{
	"pages": detailPage, "chapter": detailChapter, "author": detailAuthor,
	"volume": firstPlainDetail, "number": firstPlainDetail + 1, "edition": firstPlainDetail + 2,
	"part": firstPlainDetail + 3, "month": firstPlainDetail + 4, "isbn": firstPlainDetail + 5,
}

// joinWorks has the entry compared with those that share its DOI or its title and year.
func joinWorks(p *pass) {
	// An entry that says how it is related to others is a reprint or translation on purpose.
	if p.repeated || p.field("related") != nil || strings.EqualFold(p.typeName(), "xdata") {
		return
	}
	if w := identifyWork(p); w.title != 0 || w.doi != 0 {
		p.Join(&p.rule.Rule, w)
	}
}

var doiSeed = maphash.MakeSeed()

func identifyWork(p *pass) work {
	w := work{key: p.key()}
	var title, subtitle, year string
	for i := range p.fields {
		f := &p.fields[i]
		if f.overridden || !f.identifies {
			continue
		}
		v := p.valueOf(p.Ref, f.Field)
		if !v.complete { // the names of the strings still tell works apart
			v.text = p.Item.Slice(f.ValueSpan())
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
				w.doi = maphash.String(doiSeed, doi)
			}
		default:
			w.details[detailFields[f.name]] = hashDetail(comparablePart(f.name, text))
		}
	}
	w.title = hashLetters(title, subtitle)
	if w.title != 0 {
		w.title ^= hashLetters(year, parentKey(p)) * 31 // the factor keeps a title that is its year from giving 0
	}
	if !strings.EqualFold(p.typeName(), "misc") {
		w.details[detailType] = hashDetail(p.typeName())
	}
	return w
}

func identifiesWork(field string) bool {
	_, isDetail := detailFields[field]
	return isDetail || slices.Contains([]string{"title", "subtitle", "year", "date", "doi"}, field)
}

// parentKey stands in for the year and volume that an entry may inherit.
func parentKey(p *pass) string {
	if f := p.field("crossref"); f != nil {
		return p.Item.Slice(f.ValueSpan())
	}
	return ""
}

// comparablePart returns the part of a value on which different sources agree.
func comparablePart(field, text string) string {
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

// hashDetail returns a short hash that is 0 only for a text without letters and digits.
func hashDetail(text string) uint16 {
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
			if r >= utf8.RuneSelf || r == '\\' {
				r, size = decodeLetter(text[i:])
			}
			i += size
			switch {
			case 'a' <= r && r <= 'z', '0' <= r && r <= '9', r == '+': // C++ is not C
			case 'A' <= r && r <= 'Z':
				r += 'a' - 'A'
			case r > unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsNumber(r)):
				r = unicode.ToLower(r)
			default:
				continue
			}
			hash = (hash ^ uint64(r)) * prime
		}
	}
	if hash == basis {
		return 0
	}
	return hash ^ hash>>32 // some callers take only the low bits, which FNV mixes least
}

// decodeLetter returns the first character of text, in UTF-8 or as a TeX accent, and its length there.
func decodeLetter(text string) (rune, int) {
	if text[0] == '\\' {
		if char, length := accent.Decode(text); length > 0 {
			r, _ := utf8.DecodeRuneInString(char)
			return r, length
		}
	}
	return utf8.DecodeRuneInString(text)
}

// agree reports whether the details that both lists give are equal.
func agree(a, b []uint16) bool {
	for i := range a {
		if a[i] != b[i] && a[i] != 0 && b[i] != 0 {
			return false
		}
	}
	return true
}

// sameByDOI allows for the chapters of a book, which often all give the book's DOI.
func (w work) sameByDOI(other work) bool {
	return w.title == other.title || agree(w.details[:detailAuthor], other.details[:detailAuthor])
}

func (w work) sameByTitle(other work) bool {
	return (w.doi == 0 || other.doi == 0) && agree(w.details[:], other.details[:])
}

// Hashes puts the entries with the same DOI or title in one group.
func (w work) Hashes() [2]uint64 { return [2]uint64{w.doi, w.title} }

// An original is the first entry for a work.
type original struct {
	work
	member *incremental.Member
	// byDOI and byTitle are the findings that all its repeats share. They are made when first needed.
	byDOI, byTitle *finding
}

// Compare reports each entry that repeats the work of an earlier one.
func (work) Compare(group []*incremental.Member) {
	originals := map[uint64][]*original{} // by DOI and by title
	for _, m := range group {
		w := m.Signature.(work)
		if first := findOriginal(originals[w.doi], w.sameByDOI); first != nil {
			if first.byDOI == nil {
				first.byDOI = repeatFinding(first.key, "has the same DOI")
			}
			m.Report(&first.byDOI.Finding, first.member)
			continue
		}
		if first := findOriginal(originals[w.title], w.sameByTitle); first != nil {
			if first.byTitle == nil {
				const reason = "seems to be the same work: it has the same title, and nothing tells them apart"
				first.byTitle = repeatFinding(first.key, reason).withSeverity(diag.Information)
			}
			m.Report(&first.byTitle.Finding, first.member)
			continue
		}
		o := &original{work: w, member: m}
		for _, hash := range w.Hashes() {
			if hash != 0 {
				originals[hash] = append(originals[hash], o)
			}
		}
	}
}

// findOriginal returns the last of the candidates that is the same work, or nil.
func findOriginal(candidates []*original, isSame func(work) bool) *original {
	const maxCompared = 100 // thousands of entries with one title would take quadratic time
	for _, o := range slices.Backward(candidates[max(0, len(candidates)-maxCompared):]) {
		if isSame(o.work) {
			return o
		}
	}
	return nil
}

// repeatFinding returns the finding for the repeats of the entry with a key.
func repeatFinding(key, reason string) *finding {
	f := newFinding(duplicateWork, syntax.Span{}, "%s %s", quote(key), reason)
	f.OtherLabel = "the first entry for the work"
	f.fixes = func(x *fixer) []diag.Fix {
		if first, ok := x.db.Entry(key); ok && first != x.ref {
			return x.merge(first)
		}
		return nil
	}
	return f
}
