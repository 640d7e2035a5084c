package tex

import (
	"slices"
	"strings"

	"bibls/internal/syntax/scan"
)

// commands holds the reader of each command that the scanner knows.
var commands = map[string]func(*scanner){}

func define(names string, read func(*scanner)) {
	for name := range strings.FieldsSeq(names) {
		commands[name] = read
	}
}

func init() {
	defineStructure()
	defineCitations()
	defineSkipped()
}

func defineStructure() {
	define("documentclass documentstyle", listOf(Class))
	define("input", (*scanner).input)
	define("include subfile subfileinclude InputIfFileExists includestandalone", listOf(Input))
	define("bibliography nobibliography addbibresource addglobalbib addsectionbib", listOf(Databases))
	define("begin", (*scanner).begin)
	define("end", (*scanner).end)
	define("endinput", (*scanner).endInput)
}

func defineCitations() {
	for name, form := range CiteCommands {
		commands[name] = func(s *scanner) { s.citation(form) }
	}
	define("defcitealias shortcites", listOf(Mention))
	define("addtocategory defbibentryset", func(s *scanner) {
		s.word()
		s.addList(Mention)
	})
}

func defineSkipped() {
	define(`newcommand renewcommand providecommand DeclareRobustCommand newrobustcmd renewrobustcmd providerobustcmd
		newbibmacro renewbibmacro providebibmacro NewCommandCopy RenewCommandCopy LetLtxMacro
		DeclareFieldFormat DeclareBibliographyDriver`, definition(1))
	define(`newenvironment renewenvironment NewDocumentCommand RenewDocumentCommand ProvideDocumentCommand
		DeclareDocumentCommand NewExpandableDocumentCommand DeclareMultiCiteCommand`, definition(2))
	define(`NewDocumentEnvironment RenewDocumentEnvironment ProvideDocumentEnvironment
		DeclareDocumentEnvironment`, definition(3))
	define("DeclareCiteCommand", definition(4))
	define("def gdef edef xdef", (*scanner).skipDef)
	define("let", (*scanner).skipLet)
	define("string detokenize newif", (*scanner).skipToken)
	define("iffalse", (*scanner).skipFalseBranch)
	define("DefineVerbatimEnvironment lstnewenvironment excludecomment", (*scanner).declareVerbatim)
	define("verb Verb lstinline mintinline", (*scanner).inlineVerbatim)
	define("url href nolinkurl", func(s *scanner) {
		if s.peek() == '{' {
			s.SkipVerbatim(true)
		}
	})
}

// VerbatimEnvironments are the usual ones whose text is not TeX.
var VerbatimEnvironments = strings.Fields(`verbatim Verbatim BVerbatim LVerbatim SaveVerbatim VerbatimOut
	spverbatim lstlisting minted tcblisting comment filecontents`)

func (s *scanner) addList(kind Kind) bool {
	fact, ok := s.list(kind)
	if ok {
		s.add(fact)
	}
	return ok
}

// listOf returns the reader of \command[options]{names}.
func listOf(kind Kind) func(*scanner) {
	return func(s *scanner) {
		options := s.options()
		if fact, ok := s.list(kind); ok {
			fact.Options = options
			s.add(fact)
		}
	}
}

// citation reads the arguments of a citation command.
func (s *scanner) citation(form CiteForm) {
	if form.Multiple {
		s.accept('*')
		s.enclosed('(', ')')
		s.enclosed('(', ')')
	}
	for again := true; again; again = form.Multiple {
		before := s.Offset
		for range form.Leading {
			s.skipOptions()
			s.word()
		}
		s.skipOptions()
		first := s.Offset
		if form.MayNameField {
			if field, _ := s.word(); !slices.Contains(JurabibFields, field) {
				s.Offset = first
			}
		}
		if !s.addList(Cite) {
			s.Offset = before
			return
		}
	}
}

// input reads \input{file} or plain TeX's \input file.
func (s *scanner) input() {
	if s.addList(Input) || !scan.IsSpace(s.peek()) {
		return
	}
	s.skipBlanks()
	start := s.Offset
	for s.Offset < len(s.Source) && !strings.ContainsRune(" \t\r\n{}\\%", rune(s.peek())) {
		s.Offset++
	}
	if name := s.name(start, s.Offset); name.Text != "" {
		s.add(Fact{Kind: Input, List: name.Span, Names: []Name{name}})
	}
}

func (s *scanner) begin() {
	switch name, _ := s.word(); {
	case name == "document":
		s.add(Fact{Kind: BeginDocument})
	case name == "displaycquote":
		s.citation(CiteForm{})
	case slices.Contains(VerbatimEnvironments, strings.TrimSuffix(name, "*")) || s.ownVerbatim[name]:
		s.skipEnvironment(name)
	}
}

func (s *scanner) end() {
	if name, _ := s.word(); name == "document" {
		s.endInput()
	}
}

// endInput ends the text, unless the command may depend on a condition.
func (s *scanner) endInput() {
	const nearby = 40 // bytes within which a \fi shows that the command is in a conditional
	if s.startsLine() && !strings.Contains(s.Source[s.Offset:min(s.Offset+nearby, len(s.Source))], `\fi`) {
		s.Offset = len(s.Source)
	}
}

func (s *scanner) inlineVerbatim() {
	if s.peek() == '*' {
		s.Offset++
	}
	if s.current != "verb" {
		s.enclosed('[', ']')
	}
	if s.current == "mintinline" {
		s.word()
	}
	s.SkipVerbatim(s.current != "verb")
}
