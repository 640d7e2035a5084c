// Package names explains how a list of names is read, and finds the places
// where that is not what the writer meant.
//
// BibTeX cuts a list at each "and" outside braces, and a name into First, von,
// Last and Jr parts by its commas and by the case of its words. Biber does the
// same, but knows the case of letters beyond ASCII, and also reads the extended
// form "family=Dren, given=Pia".
package names

import (
	"slices"
	"strings"
	"unicode"

	"bibls/internal/analysis/model/values"
	"bibls/internal/syntax/accent"
	"bibls/internal/vm/bibtext"
	"bibls/internal/vm/engine"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// A Reader is the program that reads names: biber, or else an engine of the BibTeX family.
type Reader struct {
	Dialect bib.Dialect
	Engine  engine.Engine
}

func (r Reader) text() *bibtext.Model {
	if r.Dialect != bib.BibTeX {
		return bibtext.Plain
	}
	return r.Engine.Text()
}

// A Name is one name of a list, as a [Reader] reads it.
type Name struct {
	// Span is where the name stands in the list.
	Span syntax.Span `json:"-"`
	Text string      `json:"name"`

	First string `json:"first"`
	Von   string `json:"von"`
	Last  string `json:"last"`
	Jr    string `json:"jr"`
	// Abbreviation is the name with initials for First, as abbrv prints it.
	// Half a character shows as U+FFFD.
	Abbreviation string `json:"abbreviation"`
}

// A Row is one labelled fact about a name.
type Row struct{ Label, Text string }

// Rows returns the parts that the name has, and then its abbreviation.
func (n Name) Rows() []Row {
	rows := []Row{{"First", n.First}, {"von", n.Von}, {"Last", n.Last}, {"Jr", n.Jr}, {"Abbreviated", n.Abbreviation}}
	return slices.DeleteFunc(rows, func(row Row) bool { return row.Text == "" })
}

// Describe returns the names of a list, which is a value without its delimiters.
func Describe(list string, reader Reader) []Name {
	spans := reader.text().SplitNames(list)
	described := make([]Name, len(spans))
	for i, span := range spans {
		described[i] = describe(list, span, reader)
	}
	return described
}

// At returns the name of a list that a cursor at offset touches.
func At(list string, offset int, reader Reader) (Name, bool) {
	for _, span := range reader.text().SplitNames(list) {
		if span.Touches(offset) && span.Len() > 0 {
			return describe(list, span, reader), true
		}
	}
	return Name{}, false
}

func describe(list string, span syntax.Span, reader Reader) Name {
	text := values.Squeeze(slice(list, span))
	var name Name
	if reader.Dialect == bib.BibTeX {
		name = partsOf(reader.text().ParseName(text))
		name.Abbreviation = strings.ToValidUTF8(reader.text().FormatName(text, "{f.~}{vv~}{ll}{, jj}"), "\uFFFD")
	} else {
		name = biberParts(text)
		name.Abbreviation = join(", ", join(" ", initials(name.First), name.Von, name.Last), name.Jr)
	}
	name.Span = span
	name.Text = text
	return name
}

func partsOf(parsed *bibtext.Name) Name {
	return Name{
		First: parsed.PartText(bibtext.First), Von: parsed.PartText(bibtext.Von),
		Last: parsed.PartText(bibtext.Last), Jr: parsed.PartText(bibtext.Jr),
	}
}

// biberParts divides a name as biber does, which first turns accents into Unicode.
func biberParts(text string) Name {
	text = accent.ToUnicode(text)
	if labelled, ok := readLabelled(text); ok && !labelled.arrows {
		return labelled.name
	}
	// BibTeX's parser knows the case of ASCII letters only. It is given a copy in which
	// each other letter starts with an X or an x, and in which all offsets are the same.
	masked := []byte(text)
	for i, r := range text {
		if r > unicode.MaxASCII && unicode.IsUpper(r) {
			masked[i] = 'X'
		} else if r > unicode.MaxASCII && unicode.IsLower(r) {
			masked[i] = 'x'
		}
	}
	parsed := bibtext.ParseName(string(masked))
	parsed.Text = text
	return partsOf(parsed)
}

// initials abbreviates first names: "Ana-Lu Pia" becomes "A.-L. P.".
func initials(first string) string {
	words := strings.FieldsFunc(first, func(r rune) bool { return r == ' ' || r == '~' })
	for i, word := range words {
		halves := strings.Split(word, "-")
		for j, half := range halves {
			if at := strings.IndexFunc(half, unicode.IsLetter); at >= 0 {
				halves[j] = string([]rune(half[at:])[0]) + "."
			}
		}
		words[i] = strings.Join(halves, "-")
	}
	return strings.Join(words, " ")
}

// spelling returns the name in the form that BibTeX cannot misread.
func (n Name) spelling() string {
	last := join(" ", n.Von, n.Last)
	switch {
	case n.First == "" && n.Jr != "":
		return last + ", " + n.Jr + ", {}"
	case n.First == "" && n.Von == "" && len(words(last)) > 1:
		return "{" + last + "}"
	}
	return join(", ", last, n.Jr, n.First)
}
