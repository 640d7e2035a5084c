package tex

import (
	"strings"

	"bibls/syntax"
)

var auxKinds = map[string]Kind{
	"citation":       Cite,
	"bibdata":        Databases,
	"bibstyle":       Style,
	"@input":         Input,
	"abx@aux@cite":   Cite,
	"abx@aux@nocite": Cite,
}

// ParseAux scans the text of an .aux file. Like BibTeX, it sees a command only
// at the start of a line.
//
// The first of biblatex's marks gives a [Package] fact for biblatex. With its
// BibTeX backend the mark is a citation of biblatex-control, and the fact has
// the option backend=bibtex.
func ParseAux(text string) *File {
	s := scanner{Lexer: Lexer{Source: text, Categories: withoutComments(PackageCategories)}}
	marked := false
	for ; s.Offset < len(text); s.skipLine() {
		s.start = s.Offset
		if s.peek() != '\\' {
			continue
		}
		s.current = s.controlSequence()
		if !marked && strings.HasPrefix(s.current, "abx@aux@") {
			marked = true
			s.markBiblatex(strings.Contains(text, biblatexControl))
		}
		if kind := auxKinds[s.current]; kind != 0 && s.peek() == '{' {
			if strings.HasPrefix(text[s.start:], biblatexControl) {
				if !marked {
					s.markBiblatex(true)
				}
				marked = true
				continue
			}
			s.auxList(kind)
		}
	}
	return &s.file
}

const biblatexControl = `\citation{biblatex-control}`

func (s *scanner) markBiblatex(bibtexBackend bool) {
	mark := syntax.Span{Start: s.start, End: s.Offset}
	fact := Fact{Kind: Package, List: mark, Names: []Name{{"biblatex", mark}}}
	if bibtexBackend {
		fact.Options = []Name{{"backend=bibtex", mark}}
	}
	s.add(fact)
}

func (s *scanner) auxList(kind Kind) {
	fact, _ := s.list(kind)
	if strings.HasPrefix(s.current, "abx@") && s.peek() == '{' {
		fact, _ = s.list(kind) // the first argument was the number of the refsection
	}
	s.add(fact)
}
