package bibfmt

import (
	"bytes"
	"slices"
	"strings"
	"unicode/utf8"

	"bibls/internal/syntax/lines"
	"bibls/internal/syntax/scan"
	"bibls/syntax/bib"
)

// verbatimFields hold addresses and paths, in which every space matters to other programs.
var verbatimFields = strings.Fields("url urlraw doi eprint file pdf verba verbb verbc local-url")

// A margin is where the further lines of a value start.
type margin struct {
	indent string
	spaces int
}

func (p *printer) continueAt(m margin, breaks int) {
	p.lineBreaks(breaks)
	p.write(m.indent)
	p.spaces(m.spaces)
}

// value prints a field's parts, on a line that starts with indent.
func (p *printer) value(it *bib.Item, field *bib.Field, indent string) {
	wrap := p.Width > 0 && it.Kind != bib.Preamble
	if len(field.Value) == 1 && !wrap && p.Delimiters == Keep { // by far the most frequent case, which needs no margins
		if text := it.Slice(field.Value[0].Span); !lines.Several(text) {
			p.write(text)
			return
		}
	}
	parts := margin{indent, utf8.RuneCount(p.out[p.lineStart+len(indent):])}
	inside := margin{indent, parts.spaces + 1}
	for i, part := range field.Value {
		if i > 0 {
			p.write(" #")
			overflows := wrap && !p.fits(firstWord(it.Slice(part.Span)), len(" ")+len(" #"))
			keepsBreak := !wrap && lines.Several(it.Text[field.Value[i-1].Span.End:part.Span.Start])
			if overflows || keepsBreak {
				p.continueAt(parts, 1)
			} else {
				p.write(" ")
			}
		}
		text := it.Slice(part.Content())
		opener, closer := p.delimiters(part.Kind, text)
		p.write(opener)
		switch {
		case !wrap && !lines.Several(text):
			p.write(text)
		case it.Kind == bib.Preamble || isVerbatim(it.Slice(field.Name)):
			p.write(text)
			p.lineStart += bytes.LastIndexAny(p.out[p.lineStart:], "\r\n") + 1
		case wrap && !dependsOnLines(text):
			p.wrapped(text, inside)
		default:
			p.reindented(text, inside)
		}
		p.write(closer)
	}
}

func isVerbatim(field string) bool {
	return slices.ContainsFunc(verbatimFields, func(name string) bool { return scan.EqualFold(name, field) })
}

// dependsOnLines reports whether TeX, reading the text as written, would notice its spaces or line ends.
func dependsOnLines(text string) bool {
	return strings.Count(text, "%") > strings.Count(text, `\%`) || strings.Contains(text, `\verb`)
}

func firstWord(text string) string {
	if end := strings.IndexAny(text, blanks); end >= 0 {
		return text[:end]
	}
	return text
}

// fits reports whether the line has room for a word and so many columns more.
func (p *printer) fits(word string, extra int) bool {
	return p.column()+utf8.RuneCountInString(word)+extra <= p.Width
}

func (p *printer) delimiters(kind bib.PartKind, text string) (opener, closer string) {
	switch {
	case kind != bib.Braced && kind != bib.Quoted:
		return "", ""
	case p.Delimiters == Keep && kind == bib.Quoted, p.Delimiters == Quotes && !hasBareQuote(text):
		return `"`, `"`
	}
	return "{", "}"
}

// hasBareQuote reports whether text has a quote outside braces, which would end a quoted value.
func hasBareQuote(text string) bool {
	depth := 0
	for i := range len(text) {
		switch text[i] {
		case '{':
			depth++
		case '}':
			depth--
		case '"':
			if depth == 0 {
				return true
			}
		}
	}
	return false
}

// reindented keeps a text's line breaks, and moves its further lines to the
// margin together, so that they keep their indentation among themselves.
func (p *printer) reindented(text string, m margin) {
	list := lines.Split(text)
	common := len(text)
	for _, line := range list[1:] {
		if n := scan.Spaces(line, 0); n < len(line) {
			common = min(common, n)
		}
	}
	for i, line := range list {
		if i < len(list)-1 {
			line = strings.TrimRight(line, blanks)
		}
		switch n := scan.Spaces(line, 0); {
		case i == 0:
			p.write(line)
		case n == len(line) && i < len(list)-1:
			p.lineBreaks(1)
		case n == len(line):
			p.continueAt(margin{m.indent, m.spaces - 1}, 1) // the closing delimiter, under the opening one
		default:
			p.continueAt(m, 1)
			p.spaces(n - common)
			p.write(line[n:])
		}
	}
}

// wrapped fills lines with a text's words, and keeps its paragraphs.
func (p *printer) wrapped(text string, m margin) {
	for pos := 0; pos < len(text); {
		start := scan.Spaces(text, pos)
		end, word := unbreakable(text, start)
		extra := len(" ")
		if scan.Spaces(text, end) == len(text) {
			extra += len(" #") + len("}") // room for what follows the value
		}
		switch {
		case start == pos:
		case pos == 0 || word == "": // white space at an end of the text
			p.write(" ")
		case lines.Breaks(text[pos:start]) > 1:
			p.continueAt(m, 2)
		case p.fits(word, extra):
			p.write(" ")
		default:
			p.continueAt(m, 1)
		}
		p.write(word)
		pos = end
	}
}

// unbreakable returns the words from start that must share a line, with single
// spaces between them. There is no break in math, in a group that starts with a
// command (as an accent does), after a command, or just inside a brace.
func unbreakable(text string, start int) (end int, words string) {
	var math, afterCommand, hasSpaces bool
	special := 0 // the depth inside a group that starts with a command
	for end = start; end < len(text); end++ {
		c := text[end]
		if scan.IsSpace(c) {
			next := scan.Spaces(text, end)
			noBreak := math || special > 0 || afterCommand || text[end-1] == '{' || strings.HasPrefix(text[next:], "}")
			if !noBreak || next == len(text) || lines.Breaks(text[end:next]) > 1 {
				break
			}
			end = next - 1
			hasSpaces = true
			afterCommand = false
			continue
		}
		afterCommand = c == '\\'
		switch {
		case c == '\\':
			end = commandEnd(text, end) - 1
			math = math && text[end] != ')' || text[end] == '(' // \( starts math and \) ends it
		case c == '$':
			math = !math
		case c == '{' && (special > 0 || strings.HasPrefix(text[end+1:], `\`)):
			special++
		case c == '}' && special > 0:
			special--
		}
	}
	words = text[start:end]
	if hasSpaces {
		isBlank := func(r rune) bool { return strings.ContainsRune(blanks, r) }
		words = strings.Join(strings.FieldsFunc(words, isBlank), " ")
	}
	return end, words
}

// commandEnd returns the end of the control sequence at start, short of any white space.
func commandEnd(text string, start int) int {
	end := scan.Letters(text, start+1)
	if end == start+1 && end < len(text) && !scan.IsSpace(text[end]) {
		end++
	}
	return end
}
