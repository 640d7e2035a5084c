package typst

import (
	"strings"
	"unicode"

	"bibls/internal/syntax/outline"
)

// A call says what the positional arguments of a function stand for.
type call struct{ label, text outline.Kind }

var (
	otherCall        = call{outline.Possible, outline.Word}
	citeCall         = call{outline.Citation, outline.Word}
	refCall          = call{outline.Reference, outline.Word}
	bibliographyCall = call{outline.Possible, outline.Database}
)

// embedded reads the expression after a # in markup or in a formula.
func (s *scanner) embedded() {
	start := s.pos
	switch s.take(isNameCharacter) {
	case "let", "set", "show", "import", "include", "return":
		s.pos = start
		for s.pos < len(s.text) && !s.at("\n") && !s.at("]") && !s.accept(";") {
			s.token(otherCall)
		}
	case "if", "for", "while":
		s.controlFlow()
	case "context":
		s.skipSpaces()
		s.nested(s.embedded)
	default:
		if s.pos > start || s.at("(") || s.at("{") || s.at("[") || s.at(`"`) {
			s.pos = start
			s.token(otherCall)
			s.suffixes()
		}
	}
}

// suffixes reads the arguments and the fields that directly follow an expression.
func (s *scanner) suffixes() {
	for s.at("(") || s.at("[") || s.accept(".") && s.take(isNameCharacter) != "" {
		if s.at("(") || s.at("[") {
			s.token(otherCall)
		}
	}
}

// controlFlow reads a condition or a loop up to the end of its last body.
func (s *scanner) controlFlow() {
	for s.pos < len(s.text) && !s.at("\n") && !s.at("]") {
		isBody := s.at("[") || s.at("{")
		s.token(otherCall)
		if isBody {
			s.skipSpaces()
			if !s.accept("else") {
				return
			}
		}
	}
}

// token reads one token or group of code.
func (s *scanner) token(in call) {
	switch {
	case s.comment(), s.raw(), s.label(in.label):
	case s.at(`"`):
		start, end := s.quoted()
		s.Add(in.text, s.text, start, end)
	case s.accept("["):
		s.nested(s.markup)
	case s.accept("$"):
		s.nested(s.math)
	case s.accept("("):
		s.nested(func() { s.group(")", in) })
	case s.accept("{"):
		s.nested(func() { s.group("}", otherCall) })
	default:
		s.name(in)
	}
}

// group reads code up to and including a closing bracket.
func (s *scanner) group(closing string, in call) {
	current := in
	for s.pos < len(s.text) && !s.accept(closing) {
		switch {
		case s.accept(","):
			current = in
		case s.accept(":"): // the value of a named argument follows
			current = otherCall
		default:
			s.token(current)
		}
	}
}

// name reads an identifier with its arguments, or else passes one byte.
func (s *scanner) name(in call) {
	start := s.pos
	name := s.take(isNameCharacter)
	isField := strings.HasSuffix(s.text[:start], ".") && !strings.HasSuffix(s.text[:start], "std.")
	switch {
	case name == "":
		s.advance()
	case name == "include" || name == "import":
		s.include(name, start)
	case name == "set":
		s.skipSpaces()
		s.take(isNameCharacter) // a set rule calls nothing
	case !isField && s.accept("("):
		s.nested(func() { s.arguments(name, in) })
	case s.at(":"): // the key of a dictionary, such as a glossary
		s.Add(outline.Word, s.text, start, s.pos)
		if name == "full" && in == bibliographyCall && strings.HasPrefix(strings.TrimLeft(s.text[s.pos+1:], " "), "true") {
			s.Add(outline.Citation, s.text, start, s.pos).Text = "*"
		}
	case in == bibliographyCall:
		s.OtherKeys = true // a variable names the file
	}
}

// arguments reads those of a call, after its opening parenthesis.
func (s *scanner) arguments(function string, in call) {
	switch function {
	case "cite":
		s.group(")", citeCall)
	case "ref":
		s.group(")", refCall)
	case "bibliography":
		s.group(")", bibliographyCall)
	case "label":
		s.labelCall(in)
	default:
		s.OtherKeys = s.OtherKeys || in == bibliographyCall
		s.group(")", otherCall)
	}
}

// labelCall reads label("name"), which means what <name> does.
func (s *scanner) labelCall(in call) {
	s.take(unicode.IsSpace)
	if s.at(`"`) {
		start, end := s.quoted()
		if s.accept(")") {
			s.Add(in.label, s.text, start, end)
			return
		}
	}
	s.OtherKeys = s.OtherKeys || in == otherCall // a computed label may be any
	s.group(")", otherCall)
}

// include reads the file's name after the keyword include or import.
func (s *scanner) include(keyword string, keywordStart int) {
	s.skipSpaces()
	if s.accept("(") {
		s.nested(func() {
			s.include(keyword, keywordStart)
			s.group(")", otherCall)
		})
		return
	}
	if s.at(`"`) {
		start, end := s.quoted()
		s.skipSpaces()
		if !s.at("+") {
			if !strings.HasPrefix(s.text[start:end], "@") { // a package
				s.Add(outline.Include, s.text, start, end)
			}
			return
		}
	}
	if keyword == "include" {
		s.Add(outline.Include, s.text, keywordStart, keywordStart+len(keyword)).Text = ""
	}
}
