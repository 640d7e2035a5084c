// Package render turns the TeX that a style writes into a readable reference list.
//
// It is a small TeX: a lexer makes tokens, macros expand into more tokens, and
// the rest either prints a character or changes the font. There are no boxes,
// lines or pages. Macros that the .bbl defines are really expanded; those of
// LaTeX and of the packages that styles expect come from the files under macros/.
// An unknown command does nothing, so its argument shows.
//
// Every token keeps its position in the .bbl, and so does every [Run] of output.
// Text from a built-in macro gets the position of the command that called it.
//
// Under a document's [Setting], a [Typesetter] also tells where LaTeX would stop.
// It reports only what is certain: see [Stop].
//
// Each entry is read apart from the others and under a budget of steps, so a
// stray brace or an endless macro spoils one entry and costs little time.
package render

import (
	"strings"

	"bibls/internal/syntax/display"
	"bibls/internal/syntax/tex"
	"bibls/syntax"
)

// A List is a rendered .bbl.
type List struct {
	Entries []Entry
	// Total counts the entries, with those past [Options.Limit].
	Total int
	// Raw says that the text has no \bibitem, as with styles that write HTML or
	// another database. Entries then holds all of it, unchanged, as one entry.
	Raw bool
}

// An Entry is one \bibitem.
type Entry struct {
	Key string
	// Label is without brackets, and empty in an author-year list.
	Label string
	Runs  []Run
	// Source runs from the \bibitem to the next one.
	Source syntax.Span
	// Cut says that the entry ends early, because its macros took too many steps.
	Cut bool

	author, year string // from an author-year label, for citations of the entry
	citing       *citeStyle
}

// A Run is a piece of text in one font. A tie is U+00A0, a line break "\n".
type Run struct {
	Text  string
	Marks Marks
	// Link is an http or https address, or empty.
	Link string
	// Source is the part of the .bbl that printed the text. If the two are of
	// one length, they correspond byte by byte.
	Source syntax.Span
}

// Marks is a set of font properties.
type Marks uint8

// The font properties.
const (
	Italic Marks = 1 << iota
	Bold
	SmallCaps
	Mono
	Underline
	Superscript
	Subscript
	// Fault is no font: it is for text at which LaTeX stops. See [Entry.MarkFault].
	Fault
)

var markNames = [...]string{"italic", "bold", "smallcaps", "mono", "underline", "superscript", "subscript", "fault"}

// Names lists the properties in the set.
func (m Marks) Names() []string {
	var names []string
	for bit, name := range markNames {
		if m&(1<<bit) != 0 {
			names = append(names, name)
		}
	}
	return names
}

// Options adjust [Render].
type Options struct {
	// Style is the name of the style. A few packages print differently for some of their styles.
	Style string
	// Limit is the number of entries to render; 0 means all.
	Limit int
	// Setting, if it has a document, supplies that document's macros, languages and natbib's options.
	Setting Setting
}

// Render reads a .bbl.
func Render(bbl string, options Options) List {
	r := newReader(bbl, options, builtins())
	r.readAll()
	isEmptyList := strings.TrimSpace(bbl) == "" || strings.Contains(bbl, "thebibliography}") || strings.Contains(bbl, "{biblist}")
	if r.total == 0 && !isEmptyList {
		return Verbatim(bbl)
	}
	return List{Entries: r.entries, Total: r.total}
}

// Verbatim returns a text as a Raw list.
func Verbatim(text string) List {
	all := syntax.Span{End: len(text)}
	run := Run{Text: display.Printable(strings.TrimRight(text, "\n")), Marks: Mono, Source: all}
	return List{Raw: true, Entries: []Entry{{Runs: []Run{run}, Source: all}}}
}

// Labelled returns one entry of a .bbl with its label but no text, without rendering any.
func Labelled(bbl, key string, options Options) (Entry, bool) {
	return lookUpKey(readLabels(bbl, options, builtins()), key)
}

// plainSpelling puts text on one line, with the apostrophe that people type in a search.
var plainSpelling = strings.NewReplacer("\n", " ", "‘", "'", "’", "'")

// Plain returns the text of a field as one line of Unicode, for lists and
// searches: without braces and commands, and with accents composed.
func Plain(text string) string {
	if isPlain(text) {
		return text
	}
	return plainUnder(builtins(), text)
}

func plainUnder(builtins map[string]*meaning, text string) string {
	m := newMachine(text, builtins)
	m.categories['%'] = tex.Other
	m.read(syntax.Span{End: len(text)})
	return plainSpelling.Replace(plainText(m.takeRuns()))
}

// isPlain reports whether TeX would print the text as it is.
func isPlain(text string) bool {
	previous := byte(' ')
	for i := range len(text) {
		c := text[i]
		special := c < ' ' || c > '}' || strings.IndexByte("\\{}$`", c) >= 0
		mergesWithPrevious := c == previous && strings.IndexByte(" -'", c) >= 0
		if special || mergesWithPrevious {
			return false
		}
		previous = c
	}
	return previous != ' '
}
