package tags

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"bibls/internal/analysis/model/values"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// An element is a pair of tags with what stands between them, or one tag that closes itself.
type element struct {
	// name is in lower case, and has no prefix such as "mml:".
	name, attributes string
	open, close      syntax.Span
	children         []*element
}

func (e *element) span() syntax.Span { return syntax.Span{Start: e.open.Start, End: e.close.End} }

// attribute returns the value of an attribute, and whether the element has it.
func (e *element) attribute(name string) (string, bool) {
	for _, match := range patterns().attribute.FindAllStringSubmatch(e.attributes, -1) {
		if match[1] == name {
			return match[2][1 : len(match[2])-1], true
		}
	}
	return "", false
}

// Exporters put HTML through a converter to TeX, so each of its signs has several spellings.
const (
	escapedAmpersand = `(?:\{\\&\}|\\&)`
	semicolon        = `(?:;|\$\\mathsemicolon\$)`
	attribute        = `([\w:-]+)=("[^"<>]*"|'[^'<>]*')`
)

func angleBracket(char, command, entity string) string {
	spellings := strings.Join([]string{
		char,
		`\$(?:` + char + `|\\` + command + `|\\` + entity + `)\$`,
		`\\text` + command + `(?:\{\}|\s)?`,
		`\\ensuremath\{` + char + `\}`,
		`(?:&|` + escapedAmpersand + `)(?:amp` + semicolon + `)*` + entity + semicolon,
	}, "|")
	return `(?:\{(?:` + spellings + `)\}|` + spellings + `)`
}

type patternSet struct{ tag, attribute, entity, command *regexp.Regexp }

var patterns = sync.OnceValue(func() patternSet {
	const name = `(?P<name>[\w:-]+|\{[\w:-]+\})` // a converter may have protected its capitals
	inside := `(?P<closing>/?)` + name + `(?P<attributes>(?:\s+` + attribute + `)*)\s*(?P<empty>/?)`
	return patternSet{
		tag:       regexp.MustCompile(`^` + angleBracket("<", "less", "lt") + inside + angleBracket(">", "greater", "gt")),
		attribute: regexp.MustCompile(attribute),
		entity:    regexp.MustCompile(`^` + escapedAmpersand + `(?:amp` + semicolon + `)*(\w+|(?:#|\\#|\{\\#\})\w+)` + semicolon),
		command:   regexp.MustCompile(`^\$\\(less|greater|mathsemicolon)\$`),
	}
})

// mayHaveMarkup lets most values pass at little cost.
func mayHaveMarkup(text string) bool {
	for i := range len(text) {
		if mayStartSign[text[i]] && startsSign(text[i:]) {
			return true
		}
	}
	return false
}

var mayStartSign = [256]bool{'<': true, '&': true, '\\': true}

func startsSign(text string) bool {
	switch text[0] {
	case '&':
		return len(text) > 1 && !scan.IsSpace(text[1])
	case '\\':
		return slices.Contains([]string{"less", "lt", "textless", "greater", "mathsemicolon"}, text[1:scan.Letters(text, 1)])
	}
	return true
}

// A scanner finds the elements and the single signs of a value.
type scanner struct {
	text string
	// open holds the elements that are not yet closed. The first stands for the whole value.
	open  []*element
	signs []Markup
}

const (
	// maxTags bounds the work on a huge value, and the depth of its elements.
	maxTags    = 1000
	longestTag = 500
)

// parse returns the outermost elements, and the entities and commands outside tags.
func parse(text string) ([]*element, []Markup) {
	s := scanner{text: text, open: []*element{{}}}
	for at, count := 0, 0; at < len(text) && count < maxTags; {
		if end := s.read(at); end > at {
			count++
			at = end
		} else {
			at = skip(text, at)
		}
	}
	s.abandonFrom(1)
	return s.open[0].children, s.signs
}

// skip returns the next place at which there may be markup. In a formula, in
// verbatim text and in a typewriter font, a tag is meant to be printed.
func skip(text string, at int) int {
	if rest := text[at:]; strings.HasPrefix(rest, `{\tt`) || strings.HasPrefix(rest, `\texttt{`) {
		return values.GroupEnd(text, at+strings.IndexByte(rest, '{'))
	}
	return max(values.ConstructEnd(text, at), at+1)
}

// read takes in the tag or the sign at an offset and returns its end, or else the offset.
func (s *scanner) read(at int) int {
	if strings.IndexByte(`<&${\`, s.text[at]) < 0 {
		return at
	}
	rest := s.text[at:min(at+longestTag, len(s.text))]
	if match := patterns().tag.FindStringSubmatch(rest); match != nil {
		s.addTag(syntax.Span{Start: at, End: at + len(match[0])}, match)
		return at + len(match[0])
	}
	if sign, ok := signAt(rest, at); ok {
		s.signs = append(s.signs, sign)
		return sign.Span.End
	}
	return at
}

func (s *scanner) addTag(span syntax.Span, match []string) {
	group := func(name string) string { return match[patterns().tag.SubexpIndex(name)] }
	name := strings.ToLower(strings.Trim(group("name"), "{}"))
	name = name[strings.LastIndexByte(name, ':')+1:]
	if group("closing") != "" {
		s.close(name, span)
		return
	}
	s.open = append(s.open, &element{name: name, attributes: group("attributes"), open: span})
	if group("empty") != "" {
		s.close(name, syntax.Span{Start: span.End, End: span.End})
	}
}

// close ends the innermost open element of a name, if there is one.
func (s *scanner) close(name string, tag syntax.Span) {
	for i, e := range slices.Backward(s.open[1:]) {
		if e.name == name {
			s.abandonFrom(i + 2)
			e.close = tag
			s.open = s.open[:i+1]
			s.open[i].children = append(s.open[i].children, e)
			return
		}
	}
}

// abandonFrom takes the open elements from an index on for ordinary text, such as the <b> in "a<b>c".
func (s *scanner) abandonFrom(index int) {
	parent := s.open[index-1]
	for _, e := range s.open[index:] {
		parent.children = append(parent.children, e.children...)
	}
	s.open = s.open[:index]
}
