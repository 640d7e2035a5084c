// Package pandoc finds the citations, databases and includes of a file in
// Pandoc's Markdown, with the additions of Quarto and R Markdown.
//
// It builds no tree. Libraries for CommonMark do not know Pandoc's formulas, raw
// TeX, footnotes and example lists, all of which decide what a citation is.
package pandoc

import (
	"strings"

	"bibls/internal/syntax/lazy"
	"bibls/internal/syntax/outline"
)

// searchFactor bounds the searches for closing marks to a multiple of the file's
// size, which keeps the time linear. Beyond it, opening marks count as text.
const searchFactor = 64

type scanner struct {
	outline.File
	text   string
	pos    int
	budget int // the bytes that searches may still look at

	inParagraph bool
	quotes      int   // the depth of block quotes
	indents     []int // the columns at which the content of the open list items starts
	bracket     int   // the offset after the open [, or 0
}

// Parse returns the outline of a file.
func Parse(text string) *outline.File {
	s := &scanner{text: text, budget: searchFactor * len(text)}
	s.pos = len(text) - len(strings.TrimPrefix(text, "\uFEFF"))
	for s.pos < len(text) {
		s.line()
	}
	return &s.File
}

var (
	itemMarker     = lazy.Regexp(`^(?:[-*+:~]|\(?(?:\d{1,9}|[a-z#]|[ivx]+|@([\w-]*))[.)]|\[\^[^\]\s]+\]:)(?:[ \t]+|$)`)
	linkDefinition = lazy.Regexp(`^\[[^\]@^][^\]@]*\]:[ \t]*\S+(?:[ \t]+["'(].*)?$`)
	childOption    = lazy.Regexp(`\bchild\s*[=:]\s*["']?([^"'\s,(}]+\.\w+)`)
	captionOption  = lazy.Regexp(`^\s*(?:#|//|%%)\| *[\w-]*cap(?:tion)?:|\bfig\.cap\s*=`)
)

// lineAt returns the rest of the line at an offset, and where the next one starts.
func (s *scanner) lineAt(offset int) (line string, next int) {
	line, _, _ = strings.Cut(s.text[offset:], "\n")
	return strings.TrimRight(line, " \t\r"), min(offset+len(line)+1, len(s.text))
}

// line reads a line, and the further ones of a block or a span that starts in it.
func (s *scanner) line() {
	line, next := s.lineAt(s.pos)
	if line == "---" && !s.inParagraph && s.metadata(next) {
		return
	}
	content, column, quotes := margin(line)
	if content == "" {
		s.inParagraph, s.bracket, s.pos = false, 0, next
		return
	}
	if !s.inParagraph {
		if quotes != s.quotes {
			s.quotes, s.indents = quotes, nil
		}
		if column >= s.closeItems(column)+4 || content[0] == '[' && linkDefinition().MatchString(content) {
			s.pos = next
			return
		}
	}
	s.pos += len(line) - len(content)
	if !s.inParagraph || len(s.indents) > 0 || content[0] == ':' {
		content = s.openItems(content, column)
	}
	if s.fence(content, next) {
		s.inParagraph = false
		return
	}
	isHeading := !s.inParagraph && strings.HasPrefix(content, "#")
	isComment := !s.inParagraph && strings.HasPrefix(content, "<!--")
	s.inParagraph = !isHeading && !isComment && !strings.HasPrefix(content, ":::") && strings.Trim(content, "-=") != ""
	s.inlines()
}

// margin takes the indentation and the marks of block quotes off a line.
func margin(line string) (content string, column, quotes int) {
	for i := range len(line) {
		switch {
		case line[i] == ' ':
			column++
		case line[i] == '\t':
			column += 4 - max(column, 0)%4
		case line[i] == '>' && column < 4:
			quotes++
			column = -1 // one space belongs to the mark
		default:
			return line[i:], max(column, 0), quotes
		}
	}
	return "", 0, quotes
}

// closeItems ends the list items that a column is outside of, and returns the indentation that is left.
func (s *scanner) closeItems(column int) int {
	for len(s.indents) > 0 {
		last := len(s.indents) - 1
		if s.indents[last] <= column {
			return s.indents[last]
		}
		s.indents = s.indents[:last]
	}
	return 0
}

// openItems passes the marks of list items, definitions and footnotes, and returns what follows them.
func (s *scanner) openItems(content string, column int) string {
	const longestMarker = 80
	for {
		match := itemMarker().FindStringSubmatchIndex(content[:min(len(content), longestMarker)])
		if match == nil {
			return content
		}
		s.closeItems(column)
		width := match[1]
		isExample := match[2] >= 0
		if isExample {
			s.Add(outline.Label, s.text, s.pos+match[2], s.pos+match[3])
		}
		if isExample || strings.ContainsRune("[:~", rune(content[0])) {
			width = 4 // these go on at a fixed depth
		}
		column += width
		s.indents = append(s.indents, column)
		s.inParagraph = false
		s.pos += match[1]
		content = content[match[1]:]
	}
}

// fence passes a fenced code block, if one starts with content and is closed.
func (s *scanner) fence(content string, next int) bool {
	if !strings.HasPrefix(content, "```") && (s.inParagraph || !strings.HasPrefix(content, "~~~")) {
		return false
	}
	info := strings.TrimLeft(content, content[:1])
	if strings.Contains(info, "`") {
		return false
	}
	mark := content[:len(content)-len(info)]
	for at := next; at < len(s.text) && s.budget > 0; {
		line, after := s.lineAt(at)
		s.budget -= after - at
		line = strings.TrimLeft(line, " \t>")
		if strings.HasPrefix(line, mark) && strings.Trim(line, mark[:1]) == "" {
			if strings.HasPrefix(info, "{") && !strings.HasPrefix(info, "{.") {
				s.cellOptions(s.pos, at)
			}
			s.pos = after
			return true
		}
		at = after
	}
	return false
}

// cellOptions reads the captions and the child documents of a cell that Quarto or knitr runs.
func (s *scanner) cellOptions(start, end int) {
	for at := start; at < end; {
		line, next := s.lineAt(at)
		if at > start && !strings.Contains(line[:min(len(line), 8)], "|") {
			return
		}
		if match := childOption().FindStringSubmatchIndex(line); match != nil {
			s.Add(outline.Include, s.text, at+match[2], at+match[3])
		}
		if captionOption().MatchString(line) {
			s.Names = append(s.Names, citationsIn(s.text, at, at+len(line))...)
		}
		at = next
	}
}

// metadata reads a block of YAML that starts at an offset, if there is one.
func (s *scanner) metadata(start int) bool {
	for at := start; at < len(s.text) && s.budget > 0; {
		line, next := s.lineAt(at)
		s.budget -= next - at
		if line == "" && at == start {
			return false // a horizontal rule
		}
		if line == "---" || line == "..." {
			found, ok := parseMetadata(s.text, start, at)
			if ok {
				s.Names = append(s.Names, found.Names...)
				s.OtherKeys = s.OtherKeys || found.OtherKeys
				s.pos = next
			}
			return ok
		}
		at = next
	}
	return false
}
