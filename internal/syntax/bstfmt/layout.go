// Package bstfmt lays out BibTeX styles in the customary way:
//
//	FUNCTION {running.time}
//	{ minutes #90 >
//	    { "feature film" }
//	    { minutes int.to.str$ " min" * }
//	  if$
//	}
//
// A postfix program has no statements, so the author's line breaks are kept.
// The printer goes from token to token and rewrites only the gap between them.
// A block that was on one line stays there unless it is long and holds other
// blocks. The two branches before if$ or while$ are stacked, as above, unless
// all three share a line with their test.
//
// A blank line is never added to a gap or taken from it, because BibTeX resumes
// at the next blank line after an error.
package bstfmt

import (
	"strings"

	"bibls/internal/syntax/lines"
	"bibls/syntax"
	"bibls/syntax/bst"
)

// Layout returns the edits that lay a style out, in order: at most one for each
// command and for what stands between two commands. A level of indentation is
// indent, a tab or some spaces. Broken commands are left as they are.
func Layout(file *bst.File, indent string) []syntax.Edit {
	p := &printer{indent: indent, lineEnd: lines.End(file.Text().String())}
	if indent != "\t" && len(indent) < 2 {
		p.indent = "  " // room for a brace and a space
	}
	var edits []syntax.Edit
	for i, item := range file.All() {
		p.out = p.out[:0]
		p.source = item.Text
		switch {
		case item.Err != nil, item.Kind == bst.Trivia && i > 0 && file.Item(i-1).Err != nil:
			continue // the white space after a broken command shows where it ends
		case item.Kind == bst.Trivia:
			p.trivia(i == 0, i == file.Len()-1)
		default:
			p.command(item)
			if i == file.Len()-1 || file.Item(i+1).Kind != bst.Trivia {
				p.write(p.lineEnd)
			}
		}
		if string(p.out) != item.Text {
			edits = append(edits, syntax.Edit{Span: syntax.Span{Start: file.Start(i), End: file.Start(i + 1)}, New: string(p.out)})
		}
	}
	return edits
}

// maxBreaks is the most line ends in a row between commands, which makes two blank lines.
const maxBreaks = 3

// A printer appends the layout of one item to out.
type printer struct {
	indent, lineEnd string
	source          string
	out             []byte
}

func (p *printer) write(text string) { p.out = append(p.out, text...) }

func (p *printer) between(start, end int) string { return p.source[start:end] }

func (p *printer) text(token *bst.Token) string { return p.source[token.Span.Start:token.Span.End] }

// trivia prints the comments between commands. The flags tell whether they are at an end of the file.
func (p *printer) trivia(atStart, atEnd bool) {
	breaks := 0 // the line ends since the last text
	for i, line := range lines.Split(p.source) {
		if i > 0 && !atStart {
			breaks++
		}
		if comment := strings.TrimRight(line, " \t"); comment != "" {
			p.write(strings.Repeat(p.lineEnd, min(breaks, maxBreaks)) + comment)
			breaks = 0
			atStart = false
		}
	}
	switch {
	case atStart:
	case atEnd:
		p.write(p.lineEnd)
	default:
		p.write(strings.Repeat(p.lineEnd, min(max(breaks, 1), maxBreaks)))
	}
}

func (p *printer) command(item *bst.Item) {
	p.write(item.Kind.String())
	stacked := item.Kind == bst.Entry && lines.Several(item.Text)
	last := item.Keyword.End
	for i := range item.Groups {
		group := &item.Groups[i]
		gap := p.between(last, group.Span.Start)
		level := 1
		if group == item.Body() {
			level = 0
		}
		last = group.Span.End
		isName := i == 0 && item.Name() != nil
		if isName || item.Kind == bst.Macro {
			p.gap(gap, level, isName && isPlain(gap) || !lines.Several(gap))
			p.argument(group, level)
		} else {
			p.gap(gap, level, !stacked && !lines.Several(gap) && p.isFlat(group))
			p.block(group, level)
		}
	}
}

// argument prints a group that holds one name or string.
func (p *printer) argument(group *bst.Token, level int) {
	only := &group.Body[0]
	if isPlain(p.between(group.Span.Start+1, only.Span.Start)) && isPlain(p.between(only.Span.End, group.Span.End-1)) {
		p.write("{" + p.text(only) + "}")
	} else {
		p.block(group, level)
	}
}

// gap prints a space if join is set, or else the gap's comments and a new line at the given level.
func (p *printer) gap(gap string, level int, join bool) {
	if join {
		p.write(" ")
		return
	}
	p.comments(gap, level)
	p.newLine(level)
}

func (p *printer) newLine(level int) {
	p.write(p.lineEnd)
	for range level {
		p.write(p.indent)
	}
}

// comments prints the comments and blank lines of a gap. A comment after code
// keeps its distance, and one in the first column stays there.
func (p *printer) comments(gap string, level int) {
	if isPlain(gap) {
		return
	}
	list := lines.Split(gap)
	p.write(strings.TrimRight(list[0], " \t"))
	afterBlankLine := false
	for _, line := range list[1 : len(list)-1] {
		comment := strings.Trim(line, " \t")
		switch {
		case comment == "" && afterBlankLine:
		case comment == "" || line[0] == '%':
			p.newLine(0)
		default:
			p.newLine(level)
		}
		p.write(comment)
		afterBlankLine = comment == ""
	}
}

// isPlain reports whether a gap has neither a comment nor a blank line.
func isPlain(gap string) bool {
	switch strings.Trim(gap, " \t") {
	case "", "\n", "\r\n", "\r":
		return true
	}
	return false
}
