package render

import "bibls/syntax"

// A Use is what LaTeX does with a piece of a .bbl.
type Use uint8

// The uses, from the least to the most demanding.
const (
	Dropped    Use = iota // a macro leaves it out
	AsLink                // hyperref reads it as an address, in which \_ stands for _
	AsVerbatim            // it is printed as it stands, as by the package url
	Unknown               // a command reads it whose definition is not followed
	AsText                // it is typeset
)

// A watch waits for the token at one offset.
type watch struct {
	offset int
	use    Use
	within place
}

// UseOf tells what becomes of the character or command at an offset of a .bbl.
// For text it also returns the opaque command that governs it, as [Stop.Within] does.
func (ts *Typesetter) UseOf(bbl string, offset int) (use Use, within syntax.Span) {
	r := ts.newReader(bbl)
	r.lexer.PercentInURLs = true
	r.watch = &watch{offset: offset}
	r.readAll()
	return r.watch.use, r.watch.within.span()
}

// useOfAddress tells what a command such as \url does with its argument.
func (m *machine) useOfAddress(command token) Use {
	switch {
	case m.watch == nil, command.internal: // a built-in macro only prints much as the real one does
		return Unknown
	case command.name == "path", command.name == "Url":
		return AsVerbatim
	case command.name == "url" && (m.vocabulary.LaTeX == nil || m.vocabulary.LaTeX.Package("hyperref") == nil):
		return AsVerbatim
	}
	return AsLink
}

func (m *machine) noteUse(use Use, tokens ...token) {
	if m.watch == nil || m.watch.use > use {
		return
	}
	for _, t := range tokens {
		if int(t.start) <= m.watch.offset && m.watch.offset < int(t.end) {
			m.watch.use = use
			m.watch.within = m.within
		}
	}
}
