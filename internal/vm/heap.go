package vm

import (
	"cmp"
	"slices"
	"unsafe"
)

// A heap holds the bytes of all strings: the style's literals, then the
// databases, then what the style makes. Only the last part is collected.
type heap struct {
	data []byte
	// origins gives each byte of the last part its index in the provenance table. It is
	// parallel to data[static:], and kept only while provenance is tracked.
	origins []int32
	static  int // the end of the databases
	// The collector has two generations. It looks only at the young one, data[old:],
	// until old has passed oldLimit.
	old, oldLimit int
	limit         int // the size at which the next collection is due
	roots         []*value
	// dirty holds the entries whose strings were set since the last collection.
	dirty []*entry
}

const (
	nursery    = 128 << 10    // bytes made between collections; they fit a CPU's cache
	minOldSize = 16 * nursery // bytes that may survive before a full collection
)

func (h *heap) bytes(v value) []byte { return h.data[v.offset():v.end()] }

// text returns a string without copying it. It is valid until the next
// collection, so whatever outlives a built-in must be cloned.
func (h *heap) text(v value) string { return viewString(h.bytes(v)) }

// viewString returns a string that shares the bytes, and is valid until they change.
func viewString(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// since returns the string that has been appended from an offset on.
func (h *heap) since(offset int) value { return stringValue(offset, len(h.data)-offset) }

func (h *heap) add(text string) value {
	h.data = append(h.data, text...)
	return h.since(len(h.data) - len(text))
}

// makeStatic exempts all that the heap holds from collection.
func (h *heap) makeStatic() {
	h.static, h.old = len(h.data), len(h.data)
	h.origins = h.origins[:0]
	h.oldLimit, h.limit = h.static+minOldSize, h.static+nursery
}

// concat joins two strings. It copies the first only if something follows it.
func (m *Machine) concat(a, b value) value {
	size := a.len() + b.len()
	switch {
	case b.len() == 0:
		return a
	case a.len() == 0:
		return b
	case size > nursery:
		m.reserve(size)
	}
	if a.end() != len(m.data) || a.offset() < m.static {
		m.appendCopy(a)
	}
	m.appendCopy(b)
	return m.since(len(m.data) - size)
}

// appendCopy copies a string, with its origins, to the end of the heap.
func (m *Machine) appendCopy(v value) {
	m.data = append(m.data, m.bytes(v)...)
	if m.provenance != nil {
		for i := range v.len() {
			m.origins = append(m.origins, m.originAt(v.offset()+i))
		}
	}
}

// collect frees the strings that no variable and no stack slot holds.
func (m *Machine) collect() {
	from := m.old
	if m.old > m.oldLimit {
		from = m.static
		m.dirty = append(m.dirty[:0], m.list...)
	}
	m.charge((len(m.data) - m.old) / bytesPerStep)
	m.findRoots(from)
	m.compact(from)
	m.old = len(m.data)
	if from == m.static {
		m.oldLimit = m.old + max(minOldSize, m.old-m.static)
	}
	// The more roots there are to scan, the rarer collections must be.
	m.limit = m.old + max(nursery, 2*wordSize*(len(m.slots)+m.sp))
	m.names.invalidate()
	m.reserve(0)
}

// findRoots gathers the places that hold a string beyond an offset.
func (m *Machine) findRoots(from int) {
	m.roots = m.roots[:0]
	visit := func(place *value) {
		if place.isString() && place.end() > from {
			m.roots = append(m.roots, place)
		}
	}
	for _, values := range [][]value{m.slots, m.row, m.stack[:m.sp]} {
		for i := range values {
			visit(&values[i])
		}
	}
	for _, entry := range m.dirty {
		entry.dirty = false
		if entry != m.entry { // whose row is m.row
			for _, slot := range m.program.entryStrings {
				visit(&entry.row[slot])
			}
		}
	}
	m.dirty = m.dirty[:0]
}

// markDirty must be called when a string of the current entry is set.
func (m *Machine) markDirty() {
	if !m.entry.dirty {
		m.entry.dirty = true
		m.dirty = append(m.dirty, m.entry)
	}
}

// compact moves the live strings down to an offset. Strings that share bytes keep sharing them.
func (h *heap) compact(from int) {
	slices.SortFunc(h.roots, func(a, b *value) int { return cmp.Compare(a.offset(), b.offset()) })
	top, moved := from, from // the bytes before moved now end at top
	for _, root := range h.roots {
		moved = max(moved, root.offset())
		if end := root.end(); end > moved {
			if len(h.origins) > 0 {
				copy(h.origins[top-h.static:], h.origins[moved-h.static:end-h.static])
			}
			top += copy(h.data[top:], h.data[moved:end])
			moved = end
		}
		*root = stringValue(root.offset()-(moved-top), root.len())
	}
	h.data, h.origins = h.data[:top], h.origins[:min(len(h.origins), top-h.static)]
}
