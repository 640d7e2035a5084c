package vm

import (
	"slices"
	"strings"

	"bibls/internal/vm/bibtext"
	"bibls/syntax"
)

// indent begins the rest of a broken line.
const indent = "  "

// An output is the .bbl file while it is being written.
type output struct {
	done     strings.Builder // the finished lines
	expected int             // a guess at its final size
	// line[start:] is the text since the last line end. If the style never ends
	// it, it is lost.
	line  []byte
	start int
	// searched is how much of the line is known to have no place for a break.
	searched int
	// items are in offsets of done followed by the line, and move when it breaks.
	items []writtenItem
	open  bool // whether the last item is still being written
}

type writtenItem struct {
	entry *entry
	span  syntax.Span
}

func (o *output) size() int { return o.done.Len() + len(o.line) - o.start }

func (o *output) beginItem(e *entry) {
	o.open = e != nil
	if o.open {
		o.items = append(o.items, writtenItem{e, syntax.Span{Start: o.size()}})
	}
}

func (o *output) endItem() {
	if !o.open {
		return
	}
	o.open = false
	last := len(o.items) - 1
	o.items[last].span.End = o.size()
	if o.items[last].span.Len() <= 0 {
		o.items = o.items[:last]
	}
}

// finishedItems returns the items, cut to the finished lines.
func (o *output) finishedItems() []Item {
	size := o.done.Len()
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
	o := m.out
	if v.len() > nursery {
		m.reserve(v.len())
	}
	o.line = append(o.line, m.chargedText(v)...)
	if m.provenance != nil {
		m.traceWrite(v)
	}
	for len(o.line)-o.start > bibtext.LineLimit {
		at, found := m.model.LineBreak(viewString(o.line[o.start:]), o.searched)
		if !found {
			o.searched = at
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

func (m *Machine) newline() {
	o := m.out
	length := len(o.line) - o.start
	m.emit(length, length)
	o.line, o.start = o.line[:0], 0
	if m.provenance != nil {
		m.provenance.line = m.provenance.line[:0]
	}
}

// emit finishes a line with the first length bytes of the open line, less trailing
// space, and then removes drop bytes from the open line. A line of nothing but
// space is left out.
func (m *Machine) emit(length, drop int) {
	o := m.out
	before := o.done.Len()
	line := o.line[o.start:][:length]
	for len(line) > 0 && bibtext.IsBlank(line[len(line)-1]) {
		line = line[:len(line)-1]
	}
	if len(line) > 0 || length == 0 {
		o.done.Grow(max(len(line)+1, o.expected-before)) // Grow doubles the buffer, so it copies less often than Write.
		o.done.Write(line)
		o.done.WriteByte('\n')
	}
	if m.provenance != nil {
		m.provenance.emit(o.start, len(line), before)
	}
	o.moveItems(before, len(line), length, drop)
	o.start += drop
	o.searched = 0
}

// moveItems updates the items' spans after emit, which wrote kept bytes of the line at offset before.
func (o *output) moveItems(before, kept, length, drop int) {
	after := o.done.Len()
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
