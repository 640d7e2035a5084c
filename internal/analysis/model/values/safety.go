package values

import (
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"bibls/internal/syntax/accent"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// KeepsMeaning reports whether an edit that is right for ordinary text is also
// right at its place in a value. It is not inside a formula, a conditional,
// verbatim text or the argument of a command, nor where it takes one apart.
func KeepsMeaning(text string, edit syntax.Edit) bool {
	if startsWithMark(text[edit.Span.Start:]) || startsWithMark(text[edit.Span.End:]) {
		return false // it would part a letter from its combining accent
	}
	for span := range constructs(text) {
		construct := text[span.Start:span.End]
		switch {
		case span.Start >= edit.Span.End:
			return true
		case span.End <= edit.Span.Start:
			adjacent := scan.Spaces(text, span.End) >= edit.Span.Start
			if adjacent && strings.HasPrefix(edit.New, "{") && mayTakeArgument(construct) {
				return false // the new group would become its argument
			}
		case span.Start < edit.Span.Start || span.End > edit.Span.End:
			return false
		case !survives(construct, edit.New):
			return false
		}
	}
	return true
}

func startsWithMark(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	return unicode.Is(unicode.Mn, first)
}

// constructs yields the pieces of TeX text that are not ordinary text, in order.
func constructs(text string) iter.Seq[syntax.Span] {
	return func(yield func(syntax.Span) bool) {
		for i := 0; i < len(text); {
			end := ConstructEnd(text, i)
			if end > i && !yield(syntax.Span{Start: i, End: end}) {
				return
			}
			i = max(end, i+1)
		}
	}
}

// ConstructEnd returns the end of the formula, conditional, accented letter or
// command with its arguments that starts at an offset. For ordinary text it returns the offset.
func ConstructEnd(text string, start int) int {
	switch {
	case text[start] == '$':
		return max(mathEnd(text, start), start)
	case strings.HasPrefix(text[start:], "^^"):
		return min(start+len("^^ff"), len(text))
	case text[start] != '\\':
		return start
	case isConditional(commandName(text[start:])):
		return conditionalEnd(text, start)
	}
	if _, size := accent.Decode(text[start:]); size > 0 {
		return start + len(strings.TrimRight(text[start:start+size], Spaces))
	}
	return skipCommand(text, start)
}

// commandName returns the letters after the backslash with which text starts.
func commandName(text string) string { return text[1:skip(text, 1, scan.IsLetter)] }

func isConditional(name string) bool { return strings.HasPrefix(name, "if") && name != "iff" }

// conditionalEnd returns the offset after the \fi of the conditional at start, or len(text).
func conditionalEnd(text string, start int) int {
	depth := 0
	for i := start; i < len(text); i++ {
		if text[i] != '\\' {
			continue
		}
		name := commandName(text[i:])
		i += max(len(name), 1)
		if isConditional(name) {
			depth++
		} else if name == "fi" {
			depth--
		}
		if depth == 0 {
			return i + 1
		}
	}
	return len(text)
}

// TextBranch reads `\ifmmode … \else … \fi{}` at the start of text, as some
// publishers write an accent. It returns what is printed outside mathematics,
// and the length of the whole, which is 0 if text starts with anything else.
func TextBranch(text string) (branch string, size int) {
	if !strings.HasPrefix(text, `\ifmmode`) {
		return "", 0
	}
	size = conditionalEnd(text, 0)
	body, closed := strings.CutSuffix(text[:size], `\fi`)
	_, branch, hasElse := strings.Cut(body, `\else`)
	if !closed || !hasElse || strings.Count(body, `\if`) > 1 {
		return "", 0
	}
	branch = strings.Trim(branch, Spaces)
	if strings.HasPrefix(text[size:], "{}") {
		return branch, size + len("{}")
	}
	return branch, scan.Spaces(text, size)
}

// takeNoArgument are the familiar commands that do not read what follows them.
var takeNoArgument = strings.Fields(`em it bf sc tt sf rm sl itshape bfseries scshape ttfamily newblock relax
	TeX LaTeX LaTeXe BibTeX AmSTeX ConTeXt XeTeX XeLaTeX LuaTeX LuaLaTeX METAFONT MF ldots dots`)

// mayTakeArgument reports whether a construct is a command that has no argument in braces, and may want one.
func mayTakeArgument(construct string) bool {
	if _, size := accent.Decode(construct); size > 0 || construct[0] != '\\' {
		return false
	}
	name := commandName(construct)
	if name == "" {
		return strings.ContainsAny(construct, "\"'`^~=.") // an accent that lacks its letter
	}
	return construct == `\`+name && !slices.Contains(takeNoArgument, name)
}

// survives reports whether a construct means the same in the text that replaces it.
func survives(construct, replacement string) bool {
	if branch, size := TextBranch(construct); size > 0 && strings.Contains(replacement, branch) {
		return true
	}
	if len(construct) == 2 && strings.ContainsAny(construct, "&%#_$") {
		return true // an escape, which a fix may remove
	}
	// Braces would end a switch such as \Large, or keep a command from its argument.
	if mayTakeArgument(construct) && strings.Contains(replacement, construct+"}") {
		return false
	}
	return strings.Contains(replacement, strings.TrimSuffix(construct, "{}"))
}
