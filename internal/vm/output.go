package vm

import (
	"slices"
	"strings"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// BibTeX breaks a line that is longer than lineLimit at white space, but not
// within its first bytes, and indents the rest.
const (
	lineLimit     = 79
	earliestBreak = 3
	indent        = "  "
)

// An output is the .bbl file in the making.
type output struct {
	done     *strings.Builder
	expected int // a guess at its final size
	// line[start:] is the text since the last line end. If the style never ends
	// it, it is lost.
	line  []byte
	start int
	// solid is how much of the line is known to offer no break.
	solid int
	// items are in offsets of done followed by the line, and move when it breaks.
	items []writtenItem
	open  bool // whether the last item is still being written
}

type writtenItem struct {
	entry *entry
	span  syntax.Span
}

func (o *output) text() string {
	if o.done == nil {
		return ""
	}
	return o.done.String()
}

func (o *output) size() int { return len(o.text()) + len(o.line) - o.start }

func (o *output) beginItem(e *entry) {
	if o.open = e != nil; o.open {
		o.items = append(o.items, writtenItem{e, syntax.Span{Start: o.size()}})
	}
}

func (o *output) endItem() {
	if !o.open {
		return
	}
	last := len(o.items) - 1
	if o.items[last].span.End, o.open = o.size(), false; o.items[last].span.Len() <= 0 {
		o.items = o.items[:last]
	}
}

func (o *output) finishedItems() []Item {
	size := len(o.text())
	items := make([]Item, 0, len(o.items))
	for i, item := range o.items {
		if item.span.End > size || o.open && i == len(o.items)-1 {
			item.span.End = size
		}
		if item.span.Len() > 0 {
			items = append(items, Item{item.entry.key, item.entry.place, item.span})
		}
	}
	return items
}

func (m *Machine) write() {
	v := m.pop()
	if !m.wantString(v) {
		return
	}
	o := &m.out
	if v.len() > nursery {
		m.reserve(v.len())
	}
	o.line = append(o.line, m.scanned(v)...)
	if m.provenance != nil {
		m.traceWrite(v)
	}
	for len(o.line)-o.start > lineLimit {
		at := o.findBreak()
		if at < 0 {
			break
		}
		// The break's space and the byte before it make room for the indentation.
		m.emit(at, at+1-len(indent))
		copy(o.line[o.start:], indent)
		if m.provenance != nil {
			clear(m.provenance.line[o.start:][:len(indent)])
		}
	}
}

// findBreak returns the offset in the line of the space to break at, or -1: the
// last within the limit, or else the last of the first run of spaces beyond it.
func (o *output) findBreak() int {
	line := o.line[o.start:]
	if o.solid == 0 {
		for at := lineLimit; at >= earliestBreak; at-- {
			if isBlank(line[at]) {
				return at
			}
		}
	}
	at := max(o.solid, lineLimit+1)
	for at < len(line) && !isBlank(line[at]) {
		at++
	}
	if at == len(line) {
		o.solid = at
		return -1
	}
	for at+1 < len(line) && isBlank(line[at+1]) {
		at++
	}
	return at
}

// isBlank is white space within a string, where int.to.chr$ can put a line feed
// that counts as text.
func isBlank(c byte) bool { return c != '\n' && scan.IsSpace(c) }

func (m *Machine) newline() {
	o := &m.out
	length := len(o.line) - o.start
	m.emit(length, length)
	o.line, o.start = o.line[:0], 0
	if m.provenance != nil {
		m.provenance.line = m.provenance.line[:0]
	}
}

// emit ends a line after its first bytes, less trailing space, and then drops
// some bytes from it. A line of nothing but space is left out.
func (m *Machine) emit(length, drop int) {
	o := &m.out
	line, before := o.line[o.start:][:length], len(o.text())
	for len(line) > 0 && isBlank(line[len(line)-1]) {
		line = line[:len(line)-1]
	}
	if len(line) > 0 || length == 0 {
		if o.done == nil {
			o.done = new(strings.Builder)
			o.done.Grow(o.expected)
		}
		o.done.Grow(len(line) + 1) // which doubles, as writing alone does not
		o.done.Write(line)
		o.done.WriteByte('\n')
	}
	if m.provenance != nil {
		m.provenance.emit(o.start, len(line), before)
	}
	o.moveItems(before, len(line), length, drop)
	o.start, o.solid = o.start+drop, 0
}

// moveItems follows emit, which wrote kept bytes of the line at offset before.
func (o *output) moveItems(before, kept, length, drop int) {
	after := len(o.text())
	move := func(offset *int) {
		switch {
		case *offset > before+length:
			*offset += after - before - drop
		case *offset > before+kept:
			*offset = after
		}
	}
	for i := range slices.Backward(o.items) {
		span := &o.items[i].span
		if max(span.Start, span.End) <= before && span.End > 0 {
			return
		}
		move(&span.Start)
		move(&span.End)
	}
}
