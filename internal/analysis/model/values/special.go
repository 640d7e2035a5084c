package values

import (
	"html"
	"slices"
	"strings"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// textCommands take arguments that are typeset as ordinary text. What any other
// command does with its arguments is not known: it may be \url under another name.
var textCommands = strings.Fields(`emph textit textbf textsc texttt textsf textrm textsl textup textmd textnormal
	em it bf sc tt sf rm sl itshape bfseries scshape ttfamily underline mbox hbox newblock relax protect
	textsuperscript textsubscript enquote mkbibquote mkbibemph MakeUppercase MakeLowercase
	bibinfo bibfield bibnamefont bibfnamefont citenamefont showarticletitle`)

// inlineVerbatim commands take an argument between two of any character.
var inlineVerbatim = []string{"verb", "url", "path", "lstinline"}

// programming commands give the special characters a use, up to the end of the text.
var programming = strings.Fields("def gdef edef xdef newcommand renewcommand providecommand catcode halign begin char string")

// Specials returns the offsets of the characters in TeX text that LaTeX will not
// print: & # and %, _ and ^ outside mathematics, and a $ without a partner.
func Specials(text string) []int {
	const specials = "&#%_^$"
	if !strings.ContainsAny(text, specials) {
		return nil
	}
	var found []int
	for i := 0; i < len(text); {
		switch c := text[i]; {
		case c == '\\':
			i = skipCommand(text, i)
		case c == '$' && mathEnd(text, i) > 0:
			i = mathEnd(text, i)
		case strings.HasPrefix(text[i:], "^^"): // TeX's notation for a byte
			i += len("^^")
		case strings.IndexByte(specials, c) >= 0:
			found = append(found, i)
			i++
		default:
			i++
		}
	}
	return found
}

// mathEnd returns the offset after the formula that the $ at open starts, or 0.
func mathEnd(text string, open int) int {
	for i := open + 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case '$':
			if i == open+1 { // display mathematics
				return after(text, i+1, "$$")
			}
			return i + 1
		}
	}
	return 0
}

// after returns the offset after the next closer from start on, or len(text).
func after(text string, start int, closer string) int {
	if n := strings.Index(text[start:], closer); n >= 0 {
		return start + n + len(closer)
	}
	return len(text)
}

// skipCommand returns where ordinary text goes on after the command at start.
func skipCommand(text string, start int) int {
	end := skip(text, start+1, scan.IsLetter)
	name := text[start+1 : end]
	switch {
	case strings.HasPrefix(text[start:], `\(`):
		return after(text, start, `\)`)
	case strings.HasPrefix(text[start:], `\[`):
		return after(text, start, `\]`)
	case name == "":
		return min(start+2, len(text))
	case slices.Contains(textCommands, name):
		return end
	case slices.Contains(programming, name):
		return len(text)
	case end < len(text) && text[end] != '{' && !scan.IsSpace(text[end]) && slices.Contains(inlineVerbatim, name):
		if text[end] == '*' && end+1 < len(text) {
			end++
		}
		return after(text, end+1, text[end:end+1])
	}
	return skipArguments(text, end)
}

// skipArguments returns the offset after the groups in braces or brackets that follow end.
func skipArguments(text string, end int) int {
	for next := skip(text, end, scan.IsSpace); next < len(text); next = end {
		switch text[next] {
		case '{':
			end = GroupEnd(text, next)
		case '[':
			end = after(text, next, "]")
		default:
			return end
		}
	}
	return end
}

// Unescaped checks the special character at an offset that [Specials] returned.
func Unescaped(text string, at int) Problem {
	c := text[at : at+1]
	problem := Problem{Span: syntax.Span{Start: at, End: at + 1}, Severity: Warning}
	if address, ok := addressAround(text, at); ok {
		problem.Span = address
		problem.Message = "LaTeX takes the `" + c + "` in this address for markup, unless the address is inside `\\url`"
		return problem.WithUnsafeFix(`Put the address in \url`, `\url{`+text[address.Start:address.End]+"}")
	}
	if entity, tex := EntityAt(text, at); entity != "" {
		problem.Span.End = at + len(entity)
		problem.Message = "`" + entity + "` is HTML: LaTeX stops at its `&`"
		return problem.WithFix("Write "+tex, tex)
	}
	switch c {
	case "&":
		problem.Message = "LaTeX stops at an `&` outside a table"
	case "#":
		problem.Message = "LaTeX stops at a `#` outside a definition"
	case "%":
		problem.Message = "LaTeX reads `%` as a comment and loses the rest of the line"
		if rest := text[at+1:]; strings.HasPrefix(rest, "\n") || strings.HasPrefix(rest, "\r") {
			return problem.WithUnsafeFix(`Write \%`, `\%`) // it may be meant to hide the line break
		}
	case "$":
		problem.Message = "this `$` starts a formula that never ends"
		return problem.WithUnsafeFix(`Write \$`, `\$`)
	case "^":
		problem.Message = "LaTeX stops at a `^` outside mathematics"
		return problem.WithUnsafeFix(`Write \^{}`, `\^{}`)
	default: // CO_2 may want a subscript
		problem.Message = "LaTeX stops at a `_` outside mathematics"
		return problem.WithUnsafeFix(`Write \_`, `\_`)
	}
	return problem.WithFix(`Write \`+c, `\`+c)
}

// addressAround returns the web address that holds the offset, if one does.
func addressAround(text string, at int) (syntax.Span, bool) {
	const bounds = Spaces + "{}<>\""
	start := strings.LastIndexAny(text[:at], bounds) + 1
	scheme := strings.Index(text[start:at], "://")
	if scheme < 0 {
		return syntax.Span{}, false
	}
	end := skip(text, at, func(c byte) bool { return strings.IndexByte(bounds, c) < 0 })
	first := start + scheme
	for first > start && scan.IsLetter(text[first-1]) {
		first--
	}
	address := strings.TrimRight(text[first:end], ".,;)")
	return syntax.Span{Start: first, End: first + len(address)}, !strings.Contains(address, `\`)
}

var entityInTeX = map[string]string{
	"&": `\&`, "#": `\#`, "%": `\%`, "_": `\_`, "$": `\$`, "<": `{\textless}`, ">": `{\textgreater}`, `"`: "''",
	"{": `{\textbraceleft}`, "}": `{\textbraceright}`, `\`: `{\textbackslash}`, "^": `\^{}`, "~": `\~{}`,
	"\u00a0": "~", "–": "--", "—": "---",
}

// EntityAt returns the HTML entity at an offset, if there is one, and its TeX.
func EntityAt(text string, at int) (entity, tex string) {
	end := skip(text, at+1, func(c byte) bool { return scan.IsLetter(c) || scan.IsDigit(c) || c == '#' })
	if text[at] != '&' || end == len(text) || text[end] != ';' {
		return "", ""
	}
	entity = text[at : end+1]
	char := html.UnescapeString(entity)
	if char == "&" { // text that was escaped twice, as in &amp;lt;
		const longestEntity = 40
		if inner, tex := EntityAt("&"+text[end+1:min(end+longestEntity, len(text))], 0); inner != "" {
			return entity + inner[1:], tex
		}
	}
	if tex, ok := entityInTeX[char]; ok {
		return entity, tex
	}
	if len([]rune(char)) != 1 || char[0] < ' ' {
		return "", ""
	}
	return entity, char
}
