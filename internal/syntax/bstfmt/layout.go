// Package bstfmt lays out BibTeX styles in the customary way:
//
//	FUNCTION {emphasize}
//	{ duplicate$ empty$
//	    { pop$ "" }
//	    { "{\em " swap$ * "}" * }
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
		p.out, p.source = p.out[:0], item.Text
		switch {
		case item.Err != nil, item.Kind == bst.Trivia && i > 0 && file.Item(i-1).Err != nil:
			continue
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

// A printer appends the layout of one item to out.
type printer struct {
	indent, lineEnd string
	source          string
	out             []byte
}

func (p *printer) write(text string) { p.out = append(p.out, text...) }

func (p *printer) between(start, end int) string { return p.source[start:end] }

func (p *printer) text(token *bst.Token) string { return p.source[token.Span.Start:token.Span.End] }

// trivia prints what stands between commands, with two blank lines in a row at most.
func (p *printer) trivia(first, last bool) {
	list := lines.Split(p.source)
	owed := 0 // line ends that are due before the next text
	for i, line := range list {
		if line = strings.TrimRight(line, " \t"); line != "" {
			p.write(strings.Repeat(p.lineEnd, min(owed, 3)) + line)
			owed, first = 0, false
		}
		if i < len(list)-1 && !first {
			owed++
		}
	}
	switch {
	case first:
	case last:
		p.write(p.lineEnd)
	default:
		p.write(strings.Repeat(p.lineEnd, min(max(owed, 1), 3)))
	}
}

func (p *printer) command(item *bst.Item) {
	p.write(item.Kind.String())
	stacked := item.Kind == bst.Entry && lines.Several(item.Text)
	last := item.Keyword.End
	for i := range item.Groups {
		group := &item.Groups[i]
		gap, level := p.between(last, group.Span.Start), 1
		if group == item.Body() {
			level = 0
		}
		last = group.Span.End
		switch isName := i == 0 && item.Name() != nil; {
		case isName || item.Kind == bst.Macro:
			p.gap(gap, level, isName && isPlain(gap) || !lines.Several(gap))
			p.argument(group, level)
		default:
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
	blank := false
	for _, line := range list[1 : len(list)-1] {
		comment := strings.Trim(line, " \t")
		switch {
		case comment == "" && blank:
		case comment == "" || line[0] == '%':
			p.newLine(0)
		default:
			p.newLine(level)
		}
		p.write(comment)
		blank = comment == ""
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
