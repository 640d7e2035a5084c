package bstedit

import (
	"strings"
	"unicode"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/bstscope"
	"bibls/syntax"
	"bibls/syntax/bst"
)

// commentRuns returns the runs of consecutive lines in an item that hold nothing but a comment.
func (s *style) commentRuns(item int) []syntax.Span {
	var runs []syntax.Span
	start := s.File.Start(item)
	for _, comment := range s.File.Item(item).Comments {
		comment = comment.Shift(start)
		switch last := len(runs) - 1; {
		case !s.startsLine(comment.Start):
		case last >= 0 && s.lineOf(runs[last].End)+1 == s.lineOf(comment.Start):
			runs[last].End = comment.End
		default:
			runs = append(runs, comment)
		}
	}
	return runs
}

func (s *style) startsLine(offset int) bool {
	return strings.TrimSpace(s.text.Slice(syntax.Span{Start: s.lineAround(offset).Start, End: offset})) == ""
}

// commentAbove returns the run of comment lines that introduces a command. One blank
// line may stand between the two, except after the file's first comment, which is about the file.
func (s *style) commentAbove(item int) (syntax.Span, bool) {
	if item == 0 || s.File.Item(item-1).Kind != bst.Trivia {
		return syntax.Span{}, false
	}
	runs := s.commentRuns(item - 1)
	if len(runs) == 0 {
		return syntax.Span{}, false
	}
	run := runs[len(runs)-1]
	blankLines := s.lineOf(s.File.Start(item)) - s.lineOf(run.End) - 1
	isFirstInFile := item == 1 && len(runs) == 1
	return run, blankLines == 0 || blankLines == 1 && !isFirstInFile
}

// commentBeside returns the comment that ends the line of a declaration, if
// that line declares nothing else.
func (s *style) commentBeside(symbol *bstscope.Symbol) (syntax.Span, bool) {
	line := s.lineAround(symbol.Span.Start)
	for _, other := range s.DeclaredIn(symbol.Item) {
		if other != symbol && line.Touches(other.Span.Start) {
			return syntax.Span{}, false
		}
	}
	return s.commentAt(line.End)
}

// commentAt returns the comment that a cursor at offset is in, or at the end of.
func (s *style) commentAt(offset int) (syntax.Span, bool) {
	if offset > 0 {
		item := s.File.IndexAt(offset - 1)
		start := s.File.Start(item)
		for _, comment := range s.File.Item(item).Comments {
			comment = comment.Shift(start)
			if comment.Start < offset && offset <= comment.End {
				return comment, true
			}
		}
	}
	return syntax.Span{}, false
}

// docComment returns what the style's author says about a declared name.
func (s *style) docComment(symbol *bstscope.Symbol) ide.Doc {
	if above, ok := s.commentAbove(symbol.Item); ok && len(s.DeclaredIn(symbol.Item)) == 1 {
		if doc := commentDoc(s.text.Slice(above)); doc.Plain != "" {
			return doc
		}
	}
	beside, _ := s.commentBeside(symbol)
	return commentDoc(s.text.Slice(beside))
}

// commentDoc removes the % signs from comment lines. Lines that are laid out with
// indents or columns stay as they are, in a block of code.
func commentDoc(comment string) ide.Doc {
	var lines []string
	margin := len(comment)
	for line := range strings.FieldsFuncSeq(comment, func(r rune) bool { return r == '\n' || r == '\r' }) {
		line = strings.TrimRight(strings.TrimLeft(strings.TrimSpace(line), "%"), "% \t")
		words := strings.TrimLeft(line, " \t")
		switch {
		case strings.HasPrefix(words, "bibls:"): // a directive, not documentation
		case strings.ContainsFunc(words, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }):
			lines = append(lines, line)
			margin = min(margin, len(line)-len(words))
		default:
			lines = append(lines, "") // a blank line, or a rule of dashes
		}
	}
	for i, line := range lines {
		lines[i] = line[min(margin, len(line)):]
	}
	text := strings.Trim(strings.Join(lines, "\n"), "\n")
	hasIndent := strings.HasPrefix(text, " ") || strings.Contains(text, "\n ")
	hasColumns := strings.Contains(text, "   ") || strings.Contains(text, "\t")
	if hasIndent || hasColumns {
		return ide.Doc{}.Code("text", text)
	}
	return ide.Doc{}.Text(text)
}
