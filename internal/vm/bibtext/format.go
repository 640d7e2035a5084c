package bibtext

import (
	"strings"
	"unicode/utf8"

	"bibls/syntax"
)

// A Format is the parsed third operand of format.name$, such as "{ff~}{ll}".
type Format struct {
	Text   string
	Pieces []Piece
	Faults []FormatFault
}

// A Piece is a run of text, or a group in braces.
type Piece struct {
	Kind PieceKind
	Span syntax.Span
	// Before is what the piece prints first: all of a text, the inside of a
	// group without letters, or what stands before the letters.
	Before syntax.Span

	// The rest is set for a PartPiece only.
	Part    Part
	Letters syntax.Span // one letter abbreviates, two print in full
	// Between stands between tokens if HasBetween is set. Otherwise BibTeX chooses.
	Between    syntax.Span
	HasBetween bool
	After      syntax.Span
}

// Full reports whether the piece prints its part's tokens unabbreviated.
func (p *Piece) Full() bool { return p.Letters.Len() == 2 }

// A PieceKind tells the pieces of a format apart.
type PieceKind int

// The kinds of piece.
const (
	TextPiece   PieceKind = iota // outside braces: always printed
	GroupPiece                   // a group without letters: always printed
	PartPiece                    // printed if the name has the part
	BrokenPiece                  // has a fault, and prints nothing
)

// A FormatFault is a byte of a format that format.name$ complains about: a
// brace without a partner, or else a letter that names no part or a second one.
type FormatFault struct {
	Offset     int
	Unbalanced bool
}

// ParseFormat parses a format, whatever its faults.
func ParseFormat(text string) *Format { return Plain.ParseFormat(text) }

// ParseFormat is [ParseFormat] under the model.
func (a *alphabet) ParseFormat(text string) *Format {
	f := &Format{Text: text}
	for i := 0; i < len(text); {
		piece := Piece{Span: syntax.Span{Start: i, End: i + 1}}
		switch text[i] {
		case '{':
			f.parseGroup(a, &piece)
		case '}':
			piece.Kind = BrokenPiece
			f.Faults = append(f.Faults, FormatFault{i, true})
		default:
			piece.Span.End = nextBrace(text, i)
			piece.Before = piece.Span
		}
		f.Pieces = append(f.Pieces, piece)
		i = piece.Span.End
	}
	return f
}

// parseGroup completes a piece that starts with a brace.
func (f *Format) parseGroup(a *alphabet, p *Piece) {
	s, start, faults := f.Text, p.Span.Start, len(f.Faults)
	i, seenLetter := start+1, false
	for i < len(s) && s[i] != '}' {
		switch {
		case s[i] == '{':
			end, _ := skipGroups(s, i+1, 1)
			if i == p.Letters.End {
				p.Between, p.HasBetween = syntax.Span{Start: i + 1, End: end - 1}, true
			}
			i = end
		case !a.letter[s[i]]:
			i++
		case !seenLetter && strings.IndexByte(partLetters, s[i]|caseBit) >= 0:
			p.setLetters(s, i)
			i, seenLetter = p.Letters.End, true
		default:
			f.Faults = append(f.Faults, FormatFault{i, false})
			i, seenLetter = i+1, true
		}
	}
	if i == len(s) {
		f.Faults = append(f.Faults, FormatFault{start, true})
	}
	p.Span.End = min(i+1, len(s))
	switch {
	case len(f.Faults) > faults:
		p.Kind = BrokenPiece
	case !seenLetter:
		p.Kind, p.Before = GroupPiece, syntax.Span{Start: start + 1, End: i}
	default:
		p.Kind, p.Before = PartPiece, syntax.Span{Start: start + 1, End: p.Letters.Start}
		p.After = syntax.Span{Start: max(p.Letters.End, p.Between.End+1), End: i}
	}
}

// partLetters holds the letter that names each [Part].
const partLetters = "fvlj"

// setLetters reads the one or two letters at offset i that name a part.
func (p *Piece) setLetters(s string, i int) {
	p.Part = Part(strings.IndexByte(partLetters, s[i]|caseBit))
	p.Letters = syntax.Span{Start: i, End: i + 1}
	if i+1 < len(s) && s[i+1]|caseBit == s[i]|caseBit {
		p.Letters.End++
	}
}

// FormatName formats one name, as format.name$ does.
func FormatName(name, format string) string { return Plain.FormatName(name, format) }

// FormatName is [FormatName] under the model.
func (m *Model) FormatName(name, format string) string {
	w := Writer{Model: m}
	w.FormatName(m.ParseName(name), m.ParseFormat(format))
	return string(w.Out)
}

// FormatName writes a name in a format.
func (w *Writer) FormatName(name *Name, format *Format) {
	p := namePrinter{Writer: w, name: name, format: format.Text, start: len(w.Out), depth: name.open}
	for i := range format.Pieces {
		switch piece := &format.Pieces[i]; piece.Kind {
		case TextPiece:
			p.text(piece.Before)
		case GroupPiece:
			p.group(piece)
		case PartPiece:
			if part := name.parts[piece.Part]; part.start != part.end {
				p.group(piece)
			}
		}
	}
}

// A namePrinter is the state of one call of [Writer.FormatName].
type namePrinter struct {
	*Writer
	name              *Name
	format            string
	start, groupStart int // in Out
	// depth is the brace depth at which isShort last stopped. BibTeX resumes
	// from it, and then fails to see special characters.
	depth int
}

func (p *namePrinter) text(span syntax.Span) {
	for i := span.Start; i < span.End; i++ {
		p.put(p.format[i], FromFormat)
	}
}

func (p *namePrinter) group(piece *Piece) {
	p.groupStart = len(p.Out)
	p.text(piece.Before)
	if piece.Kind == PartPiece {
		tokens := p.name.Part(piece.Part)
		for i, token := range tokens {
			if i > 0 {
				p.between(piece, token.Separator, i == len(tokens)-1)
			}
			p.token(token.Span, piece.Full())
		}
		p.text(piece.After)
	}
	p.resolveTie()
}

// between prints what separates two tokens. The name itself has the byte written there.
func (p *namePrinter) between(piece *Piece, written byte, beforeLast bool) {
	if piece.HasBetween {
		p.text(piece.Between)
		return
	}
	if !piece.Full() {
		p.put('.', FromFormat)
	}
	switch {
	case isJoiner(written):
		p.put(written, FromFormat)
	case beforeLast || p.isShort(len(p.Out)):
		p.put('~', FromFormat)
	default:
		p.put(' ', FromFormat)
	}
}

// token prints a token or its initial, without any stray closing braces.
func (p *namePrinter) token(span syntax.Span, full bool) {
	s := p.name.Text[:span.End]
	if !full {
		span = p.Model.initial(s, span.Start)
	}
	for _, fault := range p.name.Faults {
		if fault.Kind == StrayBrace && span.Start <= fault.Offset && fault.Offset < span.End {
			p.copy(s, span.Start, fault.Offset)
			span.Start = fault.Offset + 1
		}
	}
	p.copy(s, span.Start, span.End)
}

// initial finds the first letter or special character from offset i on.
func (r byteRules) initial(s string, i int) syntax.Span {
	for ; i < len(s); i++ {
		if r.letter[s[i]] {
			return syntax.Span{Start: i, End: i + 1}
		}
		if isSpecial(s, i) {
			end, _ := skipGroups(s, i+1, 1)
			return syntax.Span{Start: i, End: end}
		}
	}
	return syntax.Span{}
}

// resolveTie decides about a tie at the end of a group: it stays after short
// text, becomes a space after long text, and two ties become one.
func (p *namePrinter) resolveTie() {
	last := len(p.Out) - 1
	switch {
	case last < p.start || p.Out[last] != '~':
	case last > p.start && p.Out[last-1] == '~':
		p.Out = p.Out[:last]
		if p.Track {
			p.From = p.From[:len(p.From)-1]
		}
	case !p.isShort(last):
		p.Out[last] = ' '
	}
}

// isShort reports whether the current group has printed fewer than three
// characters before offset end. Here, unlike in text.length$, braces count.
func (p *namePrinter) isShort(end int) bool {
	const long = 3
	count := 0
	for i := p.groupStart; i < end && count < long; count++ {
		c := p.Out[i]
		i++
		if c >= utf8.RuneSelf {
			stored, size := p.Model.storedSize(c)
			i += size - 1
			count += stored - 1
		}
		p.depth += nesting[c]
		if c == '{' && p.depth == 1 && i < end && p.Out[i] == '\\' {
			for ; i < end && p.depth > 0; i++ {
				p.depth += nesting[p.Out[i]]
			}
		}
	}
	return count < long
}
