package vm

import "bibls/syntax"

// An OriginKind tells where a piece of text came from.
type OriginKind uint8

// The kinds of origin.
const (
	TokenOrigin    OriginKind = iota // a literal, or a built-in such as add.period$
	FieldOrigin                      // a field
	KeyOrigin                        // cite$
	TypeOrigin                       // type$
	PreambleOrigin                   // preamble$
)

// An Origin tells which token first pushed some text, and for which entry.
type Origin struct {
	Kind OriginKind
	// Chain begins with the token that pushed the text: the literal, the built-in
	// or the name of the field.
	Chain []Frame
	// Entry and Place are the key and its place, for text of an entry. For an
	// inherited field they are the parent's.
	Entry string
	Place Place
	Field string
}

// A Run is a stretch of one line of output with one origin.
type Run struct {
	Span syntax.Span
	// Origin is never nil. Equal origins are the same pointer.
	Origin *Origin
	// Writer begins with the write$ that wrote the text.
	Writer []Frame
	// Offset is where the text starts in its field's value, once white space is folded.
	// It needs [Options.Offsets], and is 0 for a field too long for a global variable.
	Offset int
	// Changes are the calls of change.case$, purify$ and format.name$ that changed
	// the text, in order. They need [Options.Changes].
	Changes []Frame
}

// provenance follows every byte to the output. Each string is copied when it is
// first pushed, and each byte of the copy is tagged with an index in origins.
// Built-ins copy the tags along with the bytes.
type provenance struct {
	origins []*Origin
	known   map[originKey]int32
	// With offsets, each byte of a field has an index of its own in origins. firstByte has the first of these.
	firstByte map[*Origin]int32
	// Changed text has an index of its own too. changes holds the built-ins that changed it.
	changes     map[int32][]Frame
	changedTags map[changedTag]int32
	// long holds the origins of the strings that are not copied, because a copy
	// would no longer fit a global variable.
	long map[value]int32
	// links is a trie of call chains, from the outermost call in. Its values are indices in chains.
	links  map[link]int32
	chains [][]Frame
	recent []numberedLink // the last chain, which the next mostly shares
	line   []outputTag    // parallel to the output's line
	runs   []Run
	size   int // in bytes, roughly
}

type originKey struct {
	chain int32
	entry *entry
}

// A link is an edge of the trie: the chain outer, and one more position.
type link struct {
	outer int32
	at    position
}

type numberedLink struct {
	link
	number int32
}

// An outputTag is the origin of a byte of output, or zero, and the chain that wrote it.
type outputTag struct{ origin, writer int32 }

const recordSize = 100 // bytes of a link or an origin, roughly, for the memory budget

func newProvenance() *provenance {
	return &provenance{
		origins: []*Origin{nil}, chains: [][]Frame{nil},
		known: map[originKey]int32{}, long: map[value]int32{}, links: map[link]int32{},
		firstByte: map[*Origin]int32{}, changes: map[int32][]Frame{}, changedTags: map[changedTag]int32{},
	}
}

// chainNumber returns the index of the current chain in chains.
func (m *Machine) chainNumber() int32 {
	p, number := m.provenance, int32(0)
	for depth, at := range m.calls {
		number = p.follow(depth, link{number, at})
	}
	number = p.follow(len(m.calls), link{number, m.at})
	if p.chains[number] == nil {
		p.chains[number] = frames(m.chain())
		p.size += frameSize * len(p.chains[number])
	}
	return number
}

// follow returns the number of the chain that ends in a link.
func (p *provenance) follow(depth int, last link) int32 {
	if depth < len(p.recent) && p.recent[depth].link == last {
		return p.recent[depth].number
	}
	number, ok := p.links[last]
	if !ok {
		number = int32(len(p.chains))
		p.links[last] = number
		p.chains = append(p.chains, nil)
		p.size += recordSize
	}
	p.recent = append(p.recent[:depth], numberedLink{last, number})
	return number
}

// origin returns the index of the origin that is the running token.
func (m *Machine) origin(kind OriginKind, field *Symbol) int32 {
	p, key := m.provenance, originKey{chain: m.chainNumber()}
	switch kind {
	case FieldOrigin:
		key.entry = m.entry.fieldOwner(field.slot)
	case KeyOrigin, TypeOrigin:
		key.entry = m.entry
	}
	index, ok := p.known[key]
	if !ok {
		origin := &Origin{Kind: kind, Chain: p.chains[key.chain]}
		if key.entry != nil {
			origin.Entry, origin.Place = key.entry.key, key.entry.place
		}
		if field != nil {
			origin.Field = field.Name
		}
		index = int32(len(p.origins))
		p.known[key] = index
		p.origins = append(p.origins, origin)
		p.size += recordSize
	}
	return index
}

// pushNew pushes a value that comes from the style's text or a database.
func (m *Machine) pushNew(v value, kind OriginKind, field *Symbol) {
	switch {
	case m.provenance == nil || !v.isString() || v.len() == 0:
	case v.len() > m.job.GlobalMax && v.end() <= m.static:
		m.provenance.long[v] = m.origin(kind, field)
	case kind == FieldOrigin && m.job.Offsets:
		v = m.add(m.text(v))
		m.tagEachByte(m.origin(kind, field), v.len())
	default:
		v = m.add(m.text(v))
		m.tag(m.origin(kind, field))
	}
	m.push(v)
}

// newString adds a string to the heap. Its origin is the running built-in.
func (m *Machine) newString(text string) value {
	v := m.add(text)
	if m.provenance != nil {
		m.tag(m.origin(TokenOrigin, nil))
	}
	return v
}

// tag gives an origin to the bytes of the heap that have none yet.
func (h *heap) tag(origin int32) {
	for len(h.origins) < len(h.data)-h.static {
		h.origins = append(h.origins, origin)
	}
}

// tagEachByte is tag for a field of some length, whose bytes each get an index of their own.
func (m *Machine) tagEachByte(origin int32, length int) {
	p := m.provenance
	first, ok := p.firstByte[p.origins[origin]]
	if !ok {
		first = int32(len(p.origins))
		p.firstByte[p.origins[origin]] = first
		for range length {
			p.origins = append(p.origins, p.origins[origin])
		}
		p.size += wordSize * length
	}
	m.tag(origin)
	tags := m.origins[len(m.origins)-length:]
	for i := range tags {
		tags[i] = first + int32(i)
	}
}

// originAt returns the origin of a byte of the heap.
func (m *Machine) originAt(offset int) int32 {
	if offset >= m.static {
		return m.origins[offset-m.static]
	}
	for v, origin := range m.provenance.long {
		if v.offset() <= offset && offset < v.end() {
			return origin
		}
	}
	return 0
}

// traceWrite tags the bytes that write$ has added to the line.
func (m *Machine) traceWrite(v value) {
	p, writer := m.provenance, m.chainNumber()
	for i := range v.len() {
		p.line = append(p.line, outputTag{m.originAt(v.offset() + i), writer})
	}
}

// emit adds the runs for some bytes of the line, which now stand at an offset of
// the output.
func (p *provenance) emit(start, length, offset int) {
	var previous outputTag
	for i, s := range p.line[start:][:length] {
		switch {
		case s.origin == 0:
		case p.continues(previous, s):
			p.runs[len(p.runs)-1].Span.End++
		default:
			span := syntax.Span{Start: offset + i, End: offset + i + 1}
			run := Run{Span: span, Origin: p.origins[s.origin], Writer: p.chains[s.writer], Changes: p.changes[s.origin]}
			if first, ok := p.firstByte[run.Origin]; ok {
				run.Offset = int(s.origin - first)
			}
			p.runs = append(p.runs, run)
			p.size += recordSize / 2
		}
		previous = s
	}
}

// continues reports whether two neighbouring bytes of output belong to one run.
func (p *provenance) continues(previous, next outputTag) bool {
	origin := p.origins[next.origin]
	if previous.writer != next.writer || p.origins[previous.origin] != origin {
		return false
	}
	_, byByte := p.firstByte[origin]
	if byByte {
		return next.origin == previous.origin+1
	}
	return next.origin == previous.origin
}
