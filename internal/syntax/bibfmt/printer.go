package bibfmt

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"bibls/internal/syntax/lines"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// A printer appends laid-out text to out.
type printer struct {
	Options
	lineEnd string
	indent  string
	rank    map[string]int // negative for the fields that Order names

	out       []byte
	lineStart int // of the last line in out
	lines     []fieldLine
}

// A fieldLine is a field with the comments that move with it.
type fieldLine struct {
	field  *bib.Field
	above  []string
	beside string
}

func newPrinter(options Options, lineEnd string) *printer {
	p := &printer{Options: options, lineEnd: lineEnd, indent: options.Level(), rank: map[string]int{}}
	for i, name := range slices.Backward(options.Order) {
		p.rank[scan.Lower(name)] = i - len(options.Order)
	}
	return p
}

func (p *printer) write(text string) { p.out = append(p.out, text...) }

func (p *printer) lineBreaks(n int) {
	for range n {
		p.write(p.lineEnd)
	}
	p.lineStart = len(p.out)
}

func (p *printer) spaces(n int) {
	const run = "                                "
	for ; n > 0; n -= len(run) {
		p.write(run[:min(n, len(run))])
	}
}

// column returns the width of the line so far.
func (p *printer) column() int {
	line := p.out[p.lineStart:]
	if len(line) > 0 && line[0] == '\t' {
		return utf8.RuneCount(line) - 1 + p.Indent
	}
	return utf8.RuneCount(line)
}

func (p *printer) name(name, letterCase string) {
	start := len(p.out)
	p.write(name)
	for i, c := range p.out[start:] {
		if letterCase == Lower && 'A' <= c && c <= 'Z' || letterCase == Upper && 'a' <= c && c <= 'z' {
			p.out[start+i] ^= 'a' - 'A'
		}
	}
}

func (p *printer) item(it *bib.Item) {
	if !canLayOut(it) {
		p.write(it.Text)
		return
	}
	p.lineStart = len(p.out)
	opener, closer := "{", "}"
	if it.Text[it.Body.End] == ')' && (p.Delimiters == Keep || strings.Contains(it.Slice(it.Key), "}")) {
		opener, closer = "(", ")"
	}
	p.write("@")
	p.name(it.Slice(it.Type), p.Types)
	p.write(opener)
	switch it.Kind {
	case bib.Entry:
		p.entryBody(it)
	case bib.String:
		p.write(it.Slice(it.Fields[0].Name))
		p.write(" = ")
		p.value(it, &it.Fields[0], "")
	default:
		p.value(it, &it.Fields[0], "")
	}
	p.write(closer)
}

// canLayOut reports whether the layout has a place for all of an item. It has
// none for a comment inside a field or before the key, or for biber's lists of strings.
func canLayOut(it *bib.Item) bool {
	if it.Kind != bib.Entry {
		return len(it.Comments) == 0 && len(it.Fields) == 1
	}
	for _, comment := range it.Comments {
		next, _ := slices.BinarySearchFunc(it.Fields, comment.Start, func(f bib.Field, offset int) int {
			return cmp.Compare(f.Name.Start, offset)
		})
		if comment.Start < it.Key.End || next > 0 && comment.Start < it.Fields[next-1].Span().End {
			return false
		}
	}
	return true
}

func (p *printer) entryBody(it *bib.Item) {
	besideKey, below := p.arrange(it)
	p.write(it.Slice(it.Key))
	p.write(",")
	p.commentBeside(besideKey)
	widest := 0
	for _, line := range p.lines {
		widest = max(widest, utf8.RuneCountInString(it.Slice(line.field.Name)))
	}
	for i, line := range p.lines {
		p.commentLines(line.above)
		p.lineBreaks(1)
		p.write(p.indent)
		p.fieldName(it.Slice(line.field.Name), widest)
		p.value(it, line.field, p.indent)
		if p.Comma || i < len(p.lines)-1 {
			p.write(",")
		}
		p.commentBeside(line.beside)
	}
	p.commentLines(below)
	if len(it.Fields)+len(it.Comments) > 0 {
		p.lineBreaks(1)
	}
}

// arrange fills p.lines, and returns the comments that belong to no field.
func (p *printer) arrange(it *bib.Item) (besideKey string, below []string) {
	comments := it.Comments
	// between takes the comments up to an offset. The first may end the line of the token before.
	between := func(from, to int) (beside string, ownLines []string) {
		for ; len(comments) > 0 && comments[0].Start < to; comments = comments[1:] {
			text := strings.TrimRight(it.Slice(comments[0]), blanks)
			if lines.Breaks(it.Slice(syntax.Span{Start: from, End: comments[0].Start})) == 0 {
				beside = text
			} else {
				ownLines = append(ownLines, text)
			}
		}
		return beside, ownLines
	}
	p.lines = slices.Grow(p.lines[:0], len(it.Fields))[:len(it.Fields)]
	beside, last := &besideKey, it.Key.End
	for i := range it.Fields {
		line := &p.lines[i]
		line.field = &it.Fields[i]
		*beside, line.above = between(last, line.field.Name.Start)
		beside, last = &line.beside, line.field.Span().End
	}
	*beside, below = between(last, len(it.Text))
	if len(p.rank) > 0 {
		rank := func(line fieldLine) int { return p.rank[scan.Lower(it.Slice(line.field.Name))] }
		slices.SortStableFunc(p.lines, func(a, b fieldLine) int { return rank(a) - rank(b) })
	}
	return besideKey, below
}

func (p *printer) fieldName(name string, widest int) {
	padding := widest - utf8.RuneCountInString(name)
	p.name(name, p.Fields)
	if p.Align == Equals {
		p.spaces(padding)
	}
	p.write(" = ")
	if p.Align == Values {
		p.spaces(padding)
	}
}

func (p *printer) commentBeside(comment string) {
	if comment != "" {
		p.write(" " + comment)
	}
}

func (p *printer) commentLines(comments []string) {
	for _, comment := range comments {
		p.lineBreaks(1)
		p.write(p.indent + comment)
	}
}
