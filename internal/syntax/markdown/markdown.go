// Package markdown puts users' text into Markdown so that it stays text.
package markdown

import (
	"strings"

	"bibls/internal/syntax/lazy"
)

var (
	// Besides markup, this finds what some renderers take for math, an icon or an entity.
	special = lazy.Regexp("[\\\\`*_\\[\\]<>|~$&]")
	// blockMarker finds what begins a heading, a list or a rule at the start of a line.
	blockMarker = lazy.Regexp(`(?m)^[ \t]*(\d*)([#+=.)-])`)
	lineEnds    = strings.NewReplacer("\r\n", " ", "\n", " ", "\r", " ")
)

// Escape makes text stand for itself.
func Escape(text string) string {
	text = special().ReplaceAllString(text, `\$0`)
	return blockMarker().ReplaceAllString(text, `$1\$2`)
}

// Code returns text as a code span on one line.
func Code(text string) string {
	text = lineEnds.Replace(text)
	ticks := fenceFor(text, "`")
	if len(ticks) > 1 || text == "" {
		text = " " + text + " "
	}
	return ticks + text + ticks
}

// Block returns text as a fenced block of code.
func Block(language, text string) string {
	fence := fenceFor(text, "```")
	return fence + language + "\n" + text + "\n" + fence
}

// fenceFor returns a run of backticks that is longer than any in text.
func fenceFor(text, shortest string) string {
	longest, run := 0, 0
	for i := range len(text) {
		run++
		if text[i] != '`' {
			run = 0
		}
		longest = max(longest, run)
	}
	return strings.Repeat("`", max(longest+1, len(shortest)))
}

// Strip returns Markdown of our own as plain text: without escapes, bold marks
// and fences. Code spans keep their ticks, which read well as quotes.
func Strip(prose string) string {
	var plain strings.Builder
	for prose != "" {
		var kept string
		switch {
		case prose[0] == '\\' && len(prose) > 1:
			kept, prose = prose[1:2], prose[2:]
		case strings.HasPrefix(prose, "**"):
			prose = prose[2:]
		case prose[0] == '`':
			kept, prose = cutCode(prose)
		default:
			kept, prose = prose[:1], prose[1:]
		}
		plain.WriteString(kept)
	}
	return plain.String()
}

// cutCode splits off the code span or the fenced block at the start of prose, as plain text.
func cutCode(prose string) (code, rest string) {
	after := strings.TrimLeft(prose, "`")
	ticks := prose[:len(prose)-len(after)]
	code, rest, closed := strings.Cut(after, ticks)
	if !closed {
		return ticks, after
	}
	if _, block, isBlock := strings.Cut(code, "\n"); isBlock && len(ticks) >= 3 {
		return strings.TrimSuffix(block, "\n"), rest
	}
	return ticks + code + ticks, rest
}
