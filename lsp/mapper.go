package lsp

import (
	"unicode/utf16"
	"unicode/utf8"

	"go.lsp.dev/protocol"

	"bibls/internal/analysis/model/source"
	"bibls/syntax"
)

// A mapper turns offsets in one text into the protocol's positions and back.
// It is the only place that knows the position encodings.
type mapper struct {
	text        *syntax.Text
	countsBytes bool

	// The last conversion, from which the next on the same line goes on.
	line     syntax.Span
	offset   int
	position protocol.Position
}

func (s *server) mapperOf(file *source.File) *mapper {
	return &mapper{text: file.Text, countsBytes: s.client.countsBytes(), line: file.Text.Line(0)}
}

func (m *mapper) positionOf(offset int) protocol.Position {
	if !m.line.Touches(offset) {
		n := m.text.LineAt(offset)
		m.line = m.text.Line(n)
		m.offset = m.line.Start
		m.position = protocol.Position{Line: uint32(n)}
	}
	offset = m.characterStart(min(max(offset, m.line.Start), m.line.End))
	if offset >= m.offset {
		m.position.Character += m.units(m.text.Slice(syntax.Span{Start: m.offset, End: offset}))
	} else {
		m.position.Character -= m.units(m.text.Slice(syntax.Span{Start: offset, End: m.offset}))
	}
	m.offset = offset
	return m.position
}

// characterStart moves an offset inside a character of the line to its start. A stray byte is a character of its own.
func (m *mapper) characterStart(offset int) int {
	for start := offset; start >= m.line.Start && offset-start < utf8.UTFMax; start-- {
		text := m.text.Slice(syntax.Span{Start: start, End: start + utf8.UTFMax})
		if text != "" && !utf8.RuneStart(text[0]) {
			continue
		}
		if _, size := utf8.DecodeRuneInString(text); start+size > offset {
			return start
		}
		break
	}
	return offset
}

// units returns the length of a text in the client's unit.
func (m *mapper) units(text string) (n uint32) {
	if m.countsBytes {
		return uint32(len(text))
	}
	for _, r := range text {
		n += uint32(utf16.RuneLen(r))
	}
	return n
}

func (m *mapper) rangeOf(span syntax.Span) protocol.Range {
	return protocol.Range{Start: m.positionOf(span.Start), End: m.positionOf(span.End)}
}

// offsetOf returns the end of the line, or of the text, for a position that lies past it.
func (m *mapper) offsetOf(position protocol.Position) int {
	line := m.text.Line(int(position.Line))
	if m.countsBytes {
		return line.Start + min(int(position.Character), line.Len())
	}
	left := int(position.Character)
	line.End = min(line.End, line.Start+(left+1)*utf8.UTFMax) // no need to copy the rest of a long line
	for i, r := range m.text.Slice(line) {
		left -= utf16.RuneLen(r)
		if left < 0 {
			return line.Start + i
		}
	}
	return line.End
}

func (m *mapper) span(r protocol.Range) syntax.Span {
	start, end := m.offsetOf(r.Start), m.offsetOf(r.End)
	return syntax.Span{Start: min(start, end), End: max(start, end)}
}
