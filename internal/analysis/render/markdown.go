package render

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Markdown returns the list as CommonMark, an entry a paragraph.
func (l List) Markdown() string {
	if l.Raw {
		text := l.Entries[0].Text()
		fence := codeFence(text, len("```"))
		return fence + "\n" + text + "\n" + fence + "\n"
	}
	var out strings.Builder
	for i, entry := range l.Entries {
		if i > 0 {
			out.WriteString("\n")
		}
		if entry.Label != "" {
			out.WriteString(`\[` + markdownEscapes.Replace(entry.Label) + `\] `)
		}
		out.WriteString(entry.Markdown() + "\n")
	}
	return out.String()
}

var (
	markdownEscapes = strings.NewReplacer(
		`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "[", `\[`, "]", `\]`,
		"<", `\<`, ">", `\>`, "&", `\&`, "~", `\~`, "$", `\$`, "|", `\|`)
	addressEscapes = strings.NewReplacer(
		" ", "%20", "(", "%28", ")", "%29", "<", "%3C", ">", "%3E", `\`, "%5C", `"`, "%22", "`", "%60", "\n", "", "\t", "")
	// blockStart matches what would make a line a heading, a rule or a list item.
	blockStart = regexp.MustCompile(`(?m)^([#+=-]|\d+[.)](?: |$))`)
)

// Markdown returns the entry as CommonMark, without its label. It holds no
// HTML, which editors strip from hovers: small caps and underlining are lost.
func (e Entry) Markdown() string {
	var out strings.Builder
	var runs []Run
	for run := range merged(e.Runs, Italic|Bold|Mono|Superscript|Subscript, true) {
		run.Text = shifted(run)
		runs = append(runs, run)
	}
	runs = slices.Collect(merged(runs, Italic|Bold|Mono, true))
	for i, run := range runs {
		next := ""
		if i+1 < len(runs) {
			next = runs[i+1].Text
		}
		writeMarkdown(&out, run, next)
	}
	text := blockStart.ReplaceAllStringFunc(out.String(), func(start string) string {
		at := strings.IndexAny(start, "#+=-.)")
		return start[:at] + `\` + start[at:]
	})
	return strings.ReplaceAll(text, "\n", "  \n")
}

func writeMarkdown(out *strings.Builder, run Run, next string) {
	if run.Link != "" {
		if strings.HasSuffix(out.String(), "!") { // or the link would be an image
			out.WriteString("\u200B")
		}
		out.WriteString("[")
		defer out.WriteString("](" + addressEscapes.Replace(run.Link) + ")")
		next = "]"
	}
	// Emphasis cannot start or end at a space, nor at punctuation next to a letter.
	previous, _ := utf8.DecodeLastRuneInString(out.String())
	following, _ := utf8.DecodeRuneInString(next)
	rest := strings.TrimLeftFunc(run.Text, outsideEmphasis(previous))
	core := strings.TrimRightFunc(rest, outsideEmphasis(following))
	out.WriteString(markdownEscapes.Replace(run.Text[:len(run.Text)-len(rest)]))
	switch stars := strings.Repeat("*", int(run.Marks&(Italic|Bold))); {
	case core == "":
	case run.Marks&Mono != 0 && run.Link == "" && !strings.Contains(core, "\n") && previous != '`':
		fence := codeFence(core, 1)
		if len(fence) > 1 {
			out.WriteString(fence + " " + core + " " + fence)
		} else {
			out.WriteString(fence + core + fence)
		}
	default:
		out.WriteString(stars + markdownEscapes.Replace(core) + stars)
	}
	out.WriteString(markdownEscapes.Replace(rest[len(core):]))
}

func outsideEmphasis(neighbour rune) func(rune) bool {
	inWord := func(char rune) bool { return unicode.IsLetter(char) || unicode.IsDigit(char) }
	return func(char rune) bool { return unicode.IsSpace(char) || inWord(neighbour) && !inWord(char) }
}

// codeFence returns more backticks than the text has in a row.
func codeFence(text string, atLeast int) string {
	row := 0
	for _, char := range text {
		if row++; char != '`' {
			row = 0
		}
		atLeast = max(atLeast, row+1)
	}
	return strings.Repeat("`", atLeast)
}
