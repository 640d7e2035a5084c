package bibfmt

import (
	"slices"
	"sort"
	"strings"
	"unicode/utf8"

	"bibls/internal/syntax/lines"
	"bibls/internal/syntax/scan"
	"bibls/syntax/bib"
)

// A printer appends laid-out text to out.
type printer struct {
	Options
	lineEnd string
	indent  string
	rank    map[string]int // negative for the fields that Order names

	out       []byte
	changes   []change
	lineStart int         // of the last line in out
	lines     []fieldLine // of the current entry
}

// A fieldLine is a field with the comments that move with it.
type fieldLine struct {
	field     *bib.Field
	nameWidth int
	above     []string
	beside    string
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
	const run = "                                " // written in pieces, so that nothing is allocated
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

// name prints a name in the case that an option asks for. Only ASCII letters change, as in BibTeX.
func (p *printer) name(name, letterCase string) {
	start := len(p.out)
	p.write(name)
	for i, c := range p.out[start:] {
		switch {
		case 'A' <= c && c <= 'Z' && letterCase == Lower:
			p.out[start+i] = c - 'A' + 'a'
		case 'a' <= c && c <= 'z' && letterCase == Upper:
			p.out[start+i] = c - 'a' + 'A'
		}
	}
}

func (p *printer) item(it *bib.Item, pad padding) {
	if !canLayOut(it) {
		p.write(it.Text)
		return
	}
	p.lineStart = len(p.out)
	opener, closer := "{", "}"
	// A key with a } can only stand in parentheses.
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
		p.spaces(pad.before)
		p.write(" = ")
		p.spaces(pad.after)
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
		next := fieldsBefore(it, comment.Start)
		if comment.Start < it.Key.End || next > 0 && comment.Start < it.Fields[next-1].Span().End {
			return false
		}
	}
	return true
}

// fieldsBefore returns the number of fields that start before offset.
func fieldsBefore(it *bib.Item, offset int) int {
	return sort.Search(len(it.Fields), func(i int) bool { return it.Fields[i].Name.Start >= offset })
}

func (p *printer) entryBody(it *bib.Item) {
	besideKey, below := p.arrange(it)
	p.write(it.Slice(it.Key))
	p.write(",")
	p.commentBeside(besideKey)
	widest := 0
	for _, line := range p.lines {
		widest = max(widest, line.nameWidth)
	}
	for i := range p.lines {
		line := &p.lines[i]
		p.commentLines(line.above)
		p.lineBreaks(1)
		p.write(p.indent)
		p.fieldName(it.Slice(line.field.Name), widest-line.nameWidth)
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
	p.lines = p.lines[:0]
	for i := range it.Fields {
		field := &it.Fields[i]
		p.lines = append(p.lines, fieldLine{field: field, nameWidth: utf8.RuneCountInString(it.Slice(field.Name))})
	}
	for _, comment := range it.Comments {
		text := strings.TrimRight(it.Slice(comment), blanks)
		next := fieldsBefore(it, comment.Start)
		previousEnd := it.Key.End
		if next > 0 {
			previousEnd = it.Fields[next-1].Span().End
		}
		ownLine := lines.Several(it.Text[previousEnd:comment.Start])
		switch {
		case ownLine && next == len(it.Fields):
			below = append(below, text)
		case ownLine:
			p.lines[next].above = append(p.lines[next].above, text)
		case next == 0:
			besideKey = text
		default:
			p.lines[next-1].beside = text
		}
	}
	if len(p.rank) > 0 {
		rank := func(line fieldLine) int { return p.rank[scan.Lower(it.Slice(line.field.Name))] }
		slices.SortStableFunc(p.lines, func(a, b fieldLine) int { return rank(a) - rank(b) })
	}
	return besideKey, below
}

func (p *printer) fieldName(name string, padding int) {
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
