package syntax

import (
	"slices"
	"sort"
	"strings"
	"sync"

	"bibls/internal/syntax/lines"
)

const (
	// chunkSize bounds what an edit copies, and lets a uint16 hold an offset in a chunk.
	chunkSize = 32 << 10
	// editedChunkSize is smaller, since more edits follow where there was one.
	editedChunkSize = 4 << 10
)

// A Text is an immutable string with a line index. It is kept in chunks, so
// that an edited copy shares all but a few dozen kilobytes with the original.
//
// A line ends at LF, CR LF or CR. Lines count from 0. Offsets out of range are
// moved to the nearest end.
type Text struct {
	chunks []placedChunk
	size   int
	breaks int    // the number of line ends
	whole  string // the text in one piece, until the first edit
}

type chunk struct {
	text   string
	breaks int
	// starts holds the offset after each line end. Most chunks are never asked for it.
	starts     []uint16
	findStarts sync.Once
}

func (c *chunk) lineStarts() []uint16 {
	c.findStarts.Do(func() { c.starts = findLineStarts(c.text, c.breaks) })
	return c.starts
}

// A placedChunk is a chunk, which texts share, with its position in one of them.
type placedChunk struct {
	*chunk
	start, firstLine int
}

// NewText indexes s without copying it.
func NewText(s string) *Text {
	t := assemble(splitChunks(s, chunkSize))
	t.whole = s
	return t
}

// splitChunks cuts s into at least one chunk, never between CR and LF.
func splitChunks(s string, size int) []placedChunk {
	chunks := make([]placedChunk, 0, len(s)/size+1)
	for {
		n := len(s)
		if n > size+size/2 { // the slack keeps a small insertion from making a tiny chunk
			n = size
			if s[n-1] == '\r' && s[n] == '\n' {
				n++
			}
		}
		chunks = append(chunks, placedChunk{chunk: &chunk{text: s[:n], breaks: lines.Breaks(s[:n])}})
		s = s[n:]
		if s == "" {
			return chunks
		}
	}
}

func findLineStarts(s string, count int) []uint16 {
	starts := make([]uint16, 0, count)
	if strings.IndexByte(s, '\r') < 0 { // the usual case, in which the much faster IndexByte will do
		for at := 0; len(starts) < cap(starts); {
			at += strings.IndexByte(s[at:], '\n') + 1
			starts = append(starts, uint16(at))
		}
		return starts
	}
	for i := range len(s) {
		if s[i] == '\n' || s[i] == '\r' && (i+1 == len(s) || s[i+1] != '\n') {
			starts = append(starts, uint16(i+1))
		}
	}
	return starts
}

// assemble makes a text of chunks, and sets their positions.
func assemble(chunks []placedChunk) *Text {
	t := &Text{chunks: chunks}
	for i := range chunks {
		c := &chunks[i]
		c.start, c.firstLine = t.size, t.breaks
		t.size += len(c.text)
		t.breaks += c.breaks
	}
	return t
}

// Len returns the size in bytes.
func (t *Text) Len() int { return t.size }

// String returns the whole text. After an edit that takes a copy.
func (t *Text) String() string { return t.Slice(Span{0, t.size}) }

// Slice returns the bytes of a span.
func (t *Text) Slice(span Span) string {
	span = t.Clamp(span)
	if t.whole != "" {
		return t.whole[span.Start:span.End]
	}
	i := t.chunkAt(span.Start)
	if c := t.chunks[i]; span.End <= c.start+len(c.text) {
		return c.text[span.Start-c.start : span.End-c.start]
	}
	var b strings.Builder
	b.Grow(span.Len())
	for ; b.Len() < span.Len(); i++ {
		c := t.chunks[i]
		b.WriteString(c.text[max(span.Start-c.start, 0):min(span.End-c.start, len(c.text))])
	}
	return b.String()
}

// Clamp returns the part of span that lies in the text.
func (t *Text) Clamp(span Span) Span {
	start := min(max(span.Start, 0), t.size)
	return Span{start, min(max(span.End, start), t.size)}
}

// Edit returns the text with one edit applied.
func (t *Text) Edit(e Edit) *Text {
	span := t.Clamp(e.Span)
	// One byte more on each side, in case the edit joins a CR to an LF.
	first, last := t.chunkAt(span.Start-1), t.chunkAt(span.End)
	from, to := t.chunks[first], t.chunks[last]
	joined := t.Slice(Span{from.start, span.Start}) + e.New + to.text[span.End-to.start:]
	size := editedChunkSize
	if len(e.New) > chunkSize {
		size = chunkSize
	}
	return assemble(slices.Concat(t.chunks[:first], splitChunks(joined, size), t.chunks[last+1:]))
}

// chunkAt returns the index of the chunk that holds offset.
func (t *Text) chunkAt(offset int) int {
	next := sort.Search(len(t.chunks), func(i int) bool { return t.chunks[i].start > offset })
	return max(next-1, 0)
}

// LineCount returns the number of lines, which is one more than that of line ends.
func (t *Text) LineCount() int { return t.breaks + 1 }

// LineAt returns the number of the line that holds offset.
func (t *Text) LineAt(offset int) int {
	c := t.chunks[t.chunkAt(offset)]
	starts := c.lineStarts()
	return c.firstLine + sort.Search(len(starts), func(i int) bool { return c.start+int(starts[i]) > offset })
}

// Line returns the span of line n without its line end.
func (t *Text) Line(n int) Span {
	if n > t.breaks {
		return Span{t.size, t.size}
	}
	n = max(n, 0)
	span := Span{t.lineStart(n), t.size}
	if n < t.breaks {
		span.End = t.lineStart(n+1) - 1
		if span.Len() > 0 && t.Slice(Span{span.End - 1, span.End + 1}) == "\r\n" {
			span.End--
		}
	}
	return span
}

func (t *Text) lineStart(n int) int {
	if n == 0 {
		return 0
	}
	next := sort.Search(len(t.chunks), func(i int) bool { return t.chunks[i].firstLine >= n })
	c := t.chunks[next-1]
	return c.start + int(c.lineStarts()[n-1-c.firstLine])
}
