package values

import (
	"regexp"
	"strings"
	"sync"

	"bibls/syntax"
)

// An Escape is a character of a DOI or a URL that is spelt as in running text.
type Escape struct {
	Span syntax.Span
	Char string
	Kind EscapeKind
}

// An EscapeKind says where an escape gives its character.
type EscapeKind uint8

// The kinds of escape.
const (
	Backslash EscapeKind = iota // in text, and in the \url and \href of hyperref: \_
	TextOnly                    // in text: {\_} and $\sim$
	Tie                         // nowhere, since in text it is a space: {~}
	Entity                      // nowhere: &amp;
)

var escapePattern = sync.OnceValue(func() *regexp.Regexp {
	const entity = `(?:\{\\&\}|\\?&)(?:amp;)*(amp|lt|gt);`
	const escape = `\\[_%#&$]|\\~(?:\{\})?|\\text(?:underscore|asciitilde|less|greater)(?:\{\}| )?|\$(?:\\sim|\\less|\\greater|<|>)\$`
	return regexp.MustCompile(entity + `|\{(?:` + escape + `|[~_])\}|` + escape)
})

// escapedChars has the characters for what is left of an escape without its punctuation.
var escapedChars = map[string]string{
	"": "$", "amp": "&", "textunderscore": "_", "textasciitilde": "~", "sim": "~",
	"lt": "<", "less": "<", "textless": "<", "gt": ">", "greater": ">", "textgreater": ">",
}

// Escapes returns the escapes in a span of a value that holds an address.
func Escapes(value string, span syntax.Span) []Escape {
	address := value[span.Start:span.End]
	if !strings.ContainsAny(address, `\{$;`) {
		return nil
	}
	var escapes []Escape
	for _, match := range escapePattern().FindAllStringSubmatchIndex(address, -1) {
		written := address[match[0]:match[1]]
		escape := Escape{Span: syntax.Span{Start: match[0], End: match[1]}.Shift(span.Start), Char: strings.Trim(written, `\{}$ `)}
		switch {
		case match[2] >= 0:
			escape.Kind = Entity
			escape.Char = address[match[2]:match[3]]
		case written == "{~}":
			escape.Kind = Tie
		case strings.ContainsAny(written, "{$"), escape.Char == "textless", escape.Char == "textgreater":
			escape.Kind = TextOnly
		}
		if char, ok := escapedChars[escape.Char]; ok {
			escape.Char = char
		}
		escapes = append(escapes, escape)
	}
	return escapes
}

// InTeX returns the character as running text spells it.
func (e Escape) InTeX() string { return entityInTeX[e.Char] }

// Unescape returns a span of a value with the characters in place of some of its escapes.
func Unescape(value string, span syntax.Span, escapes []Escape) string {
	var plain strings.Builder
	at := span.Start
	for _, escape := range escapes {
		plain.WriteString(value[at:escape.Span.Start] + escape.Char)
		at = escape.Span.End
	}
	return plain.String() + value[at:span.End]
}

// URLArguments returns the spans of the addresses that a value has in \url{...}.
func URLArguments(value string) []syntax.Span {
	const command = `\url{`
	var spans []syntax.Span
	for at := 0; ; {
		n := strings.Index(value[at:], command)
		if n < 0 {
			return spans
		}
		start := at + n + len(command)
		at = GroupEnd(value, start-1)
		spans = append(spans, syntax.Span{Start: start, End: max(at-1, start)})
	}
}
