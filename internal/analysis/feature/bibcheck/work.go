package bibcheck

import (
	"hash/maphash"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"bibls/internal/analysis/model/values"
	"bibls/internal/syntax/accent"
	"bibls/internal/syntax/scan"
	"bibls/internal/vm/bibtext"
)

// A work holds hashes of what identifies an entry's work. Zero stands for what is not given.
type work struct {
	key   string
	title uint64
	doi   uint64
	// issue stands for the year, and for the parent that may give the year and volume.
	issue uint64
	// parent is the crossref.
	parent   string
	preprint bool
	// volume is set for a book or the like, whose DOI its chapters may give too.
	volume bool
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

var volumeTypes = []string{"book", "proceedings", "collection"}

var doiSeed = maphash.MakeSeed()

func identifyWork(p *pass) work {
	w := work{key: p.key(), parent: parentKey(p), preprint: isPreprint(p)}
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
				w.preprint = w.preprint || strings.HasPrefix(doi, arxivPrefix)
			}
		default:
			w.details[detailFields[f.name]] = hashDetail(comparablePart(f.name, text))
		}
	}
	w.title = hashLetters(title, subtitle)
	w.volume = slices.ContainsFunc(volumeTypes, func(t string) bool { return scan.EqualFold(t, p.typeName()) })
	w.issue = hashLetters(year, w.parent)
	if !strings.EqualFold(p.typeName(), "misc") {
		w.details[detailType] = hashDetail(p.typeName())
	}
	return w
}

func identifiesWork(field string) bool {
	_, isDetail := detailFields[field]
	return isDetail || slices.Contains([]string{"title", "subtitle", "year", "date", "doi"}, field)
}

const arxivPrefix = "10.48550/"

// isPreprint reports whether an entry names a preprint server as the place where it appeared.
func isPreprint(p *pass) bool {
	hasEprint := false
	for i := range p.fields {
		switch f := &p.fields[i]; f.name {
		case "journal", "journaltitle":
			// This takes in arXiv, bioRxiv and their kin, in either spelling.
			text := p.Item.Slice(f.ValueSpan())
			return strings.Contains(text, "Xiv") || strings.Contains(text, "xiv") || strings.Contains(text, "CoRR")
		case "eprint":
			hasEprint = true
		}
	}
	return hasEprint && slices.Contains([]string{"misc", "online", "unpublished"}, p.Ref.Type())
}

// parentKey returns the crossref as it is written between its delimiters, or "".
func parentKey(p *pass) string {
	if f := p.field("crossref"); f != nil {
		return strings.Trim(p.Item.Slice(f.ValueSpan()), `{}"`+values.Spaces)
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
