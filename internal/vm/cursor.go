package vm

import (
	"slices"
	"strings"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// A cursor is a position in an input file. BibTeX reads line by line, and ends a
// line at every CR and every LF. The readers here scan the whole text, and work
// out its lines only for a message.
type cursor struct {
	file, text string
	at         int
	// seesEnd is set if a final line end starts one more line, as for BibTeX8 and BibTeXu.
	seesEnd bool
	// folded lists the names that BibTeX has put in lower case in its line buffer,
	// where an excerpt shows them so.
	folded []syntax.Span
	// text[:counted] has lineEnds line ends. This saves counting from the start for each message.
	lineEnds, counted int
}

// A bailout is the panic with which a reader gives up a command or an entry,
// after it has reported a syntax error.
type bailout struct{}

// attempt calls read, and reports whether it ended without a bailout.
func attempt(read func()) (ok bool) {
	defer func() {
		if cause := recover(); cause != nil && cause != (bailout{}) {
			panic(cause)
		}
	}()
	read()
	return true
}

// peek returns the byte at the cursor, or a line feed at the end of the text.
func (c *cursor) peek() byte {
	if c.at < len(c.text) {
		return c.text[c.at]
	}
	return '\n'
}

// current is the byte at the cursor as a string.
func (c *cursor) current() string { return c.text[c.at:min(c.at+1, len(c.text))] }

// here returns the span of the byte at the cursor.
func (c *cursor) here() syntax.Span { return syntax.Span{Start: c.at, End: c.at + len(c.current())} }

func (c *cursor) since(start int) syntax.Span { return syntax.Span{Start: start, End: c.at} }

// skipTo advances to white space or one of the bytes in stops.
func (c *cursor) skipTo(stops string) {
	for !scan.IsSpace(c.peek()) && strings.IndexByte(stops, c.peek()) < 0 {
		c.at++
	}
}

// fold returns the text from start to the cursor in lower case.
func (c *cursor) fold(start int) string {
	text := c.text[start:c.at]
	lower := scan.Lower(text)
	if lower != text {
		c.noteFolded(c.since(start))
	}
	return lower
}

// noteFolded adds a name to c.folded. An excerpt shows only the current line, so
// the names of earlier lines are dropped whenever the slice is full.
func (c *cursor) noteFolded(name syntax.Span) {
	if n := len(c.folded); n == cap(c.folded) && n >= 64 {
		line := c.lineStart(name.Start)
		c.folded = slices.DeleteFunc(c.folded, func(s syntax.Span) bool { return s.Start < line })
		c.folded = slices.Grow(c.folded, len(c.folded)) // so that a long line is not searched again at once
	}
	c.folded = append(c.folded, name)
}

// lineStart returns the start of the line that holds offset.
func (c *cursor) lineStart(offset int) int {
	return strings.LastIndexAny(c.text[:offset], "\r\n") + 1
}

// lineEnd returns the end of the line that holds offset, without trailing space.
func (c *cursor) lineEnd(offset int) int {
	return len(strings.TrimRight(c.text[:scan.RestOfLine(c.text, offset)], " \t"))
}

// lastLine returns the start of the last line.
func (c *cursor) lastLine() int { return c.lineStart(c.lastOffset()) }

// lastOffset returns the last offset that belongs to a line.
func (c *cursor) lastOffset() int {
	if c.seesEnd {
		return len(c.text)
	}
	return max(0, len(c.text)-1)
}

// line returns BibTeX's number for the line that holds offset.
func (c *cursor) line(offset int) int {
	offset = min(offset, c.lastOffset())
	if offset < c.counted {
		c.lineEnds, c.counted = 0, 0
	}
	passed := c.text[c.counted:offset]
	c.lineEnds += strings.Count(passed, "\n") + strings.Count(passed, "\r")
	c.counted = offset
	return c.lineEnds + 1
}

// locate completes a message with the line of the cursor.
func (c *cursor) locate(m Message) *Message {
	m.layout, m.file, m.line = atLine, c.file, c.line(c.at)
	return &m
}

// quote completes an error with the line of the cursor and its text.
func (c *cursor) quote(m Message) *Message {
	message := c.quoteUpTo(m, c.at)
	message.excerpt.after = c.text[c.at:max(c.at, c.lineEnd(c.at))]
	return message
}

// quoteUpTo is quote for an error at the end of the file, where BibTeX shows the
// part of the last line that it had scanned.
func (c *cursor) quoteUpTo(m Message, end int) *Message {
	start := c.lineStart(end)
	before := []byte(c.text[start:end])
	for i := len(c.folded) - 1; i >= 0 && c.folded[i].Start >= start; i-- {
		if name := c.folded[i]; name.End <= end {
			copy(before[name.Start-start:], scan.Lower(c.text[name.Start:name.End]))
		}
	}
	message := c.locate(m)
	message.Severity = Error
	message.layout, message.excerpt = atExcerpt, excerpt{before: string(before)}
	return message
}
