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
	define("usepackage RequirePackage", listOf(Package))
	define("PassOptionsToPackage", (*scanner).passOptions)
	define("input", (*scanner).input)
	define("subfile InputIfFileExists includestandalone", listOf(Input))
	define("include subfileinclude", listOf(Include))
	define("import subimport inputfrom subinputfrom", importOf(Input))
	define("includefrom subincludefrom", importOf(Include))
	define("bibliography", starred(Databases, DefaultDatabases))
	define("bibliographystyle", starred(Style, DefaultStyle))
	define("nobibliography", listOf(Databases))
	define("defaultbibliography", listOf(DefaultDatabases))
	define("defaultbibliographystyle", listOf(DefaultStyle))
	define("putbib", func(s *scanner) { s.add(s.optionalList(Databases)) })
	define("addbibresource addglobalbib addsectionbib", listOf(Resource))
	define("newrefsection", (*scanner).sectionResources)
	define("newcites", listOf(Families))
	define("bibitem", listOf(Item))
	define("begin", (*scanner).begin)
	define("end", (*scanner).end)
	define("endinput", (*scanner).endInput)
}

func defineCitations() {
	const (
		latex  = "cite nocite"
		natbib = `citet citep citealt citealp citeauthor citefullauthor citeyear citeyearpar citenum
			Citet Citep Citealt Citealp Citeauthor citetalias citepalias bibentry`
		jurabib = `footcite fullcite footfullcite citetitle footcitetitle citetitleonly footcitetitleonly
			citenotitle footcitenotitle footcitet footcitep footcitealt footcitealp footciteauthor footciteyear`
		biblatex = `Cite parencite Parencite Footcite footcitetext Footcitetext textcite Textcite smartcite Smartcite
			supercite autocite Autocite Citetitle citedate citeurl citename citelist
			notecite Notecite pnotecite Pnotecite fnotecite`
		csquotes = "textcquote blockcquote hybridblockcquote"
		others   = `citeA citeNP citeN citeANP citeyearNP citeauthorNP shortcite shortciteA shortciteNP shortciteN
			shortciteauthor fullciteA fullciteNP fullciteauthor citeasnoun possessivecite citeaffixed
			onlinecite citen citeonline newcite bstctlcite`
	)
	for _, names := range []string{latex, natbib, jurabib, biblatex, csquotes, others} {
		define(names, citation(0))
	}
	define(`volcite Volcite pvolcite Pvolcite fvolcite Fvolcite ftvolcite Ftvolcite svolcite Svolcite
		tvolcite Tvolcite avolcite Avolcite
		foreigntextcquote hyphentextcquote foreignblockcquote hyphenblockcquote`, citation(1))
	define(`cites Cites parencites Parencites footcites Footcites footcitetexts Footcitetexts smartcites Smartcites
		textcites Textcites supercites autocites Autocites`, multicitation(0))
	define(`volcites Volcites pvolcites Pvolcites fvolcites Fvolcites ftvolcites Ftvolcites svolcites Svolcites
		tvolcites Tvolcites avolcites Avolcites`, multicitation(1))
	define("citefield", (*scanner).citeField)
	define("defcitealias shortcites", listOf(Mention))
	define("addtocategory", func(s *scanner) {
		s.word()
		s.addList(Mention)
	})
	define("defbibentryset", func(s *scanner) {
		s.addList(Item)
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
			s.skipInlineVerbatim()
		}
	})
}

var verbatimEnvironments = strings.Fields(`verbatim Verbatim BVerbatim LVerbatim SaveVerbatim VerbatimOut
	spverbatim lstlisting minted tcblisting comment filecontents`)

// familyStems are the commands to which multibib appends a family's name.
var familyStems = map[string]Kind{
	"cite": Cite, "citep": Cite, "citet": Cite, "citealp": Cite, "citealt": Cite, "nocite": Cite,
	"bibliography": Databases, "bibliographystyle": Style,
}

func mayHaveFamily(command string) bool {
	return strings.HasPrefix(strings.TrimPrefix(command, "no"), "cite") || strings.HasPrefix(command, "bibliography")
}

// suffixedCommand reads a command such as \citesec, which may belong to a multibib family.
func (s *scanner) suffixedCommand() {
	after := s.pos
	s.skipOptions()
	if fact, ok := s.list(Cite); ok {
		s.file.suffixed = append(s.file.suffixed, s.located(fact))
	}
	s.pos = after // the arguments of an unknown command may hold citations
}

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

// starred returns the reader of a command whose meaning a star changes.
func starred(plain, withStar Kind) func(*scanner) {
	return func(s *scanner) {
		if s.accept('*') {
			s.addList(withStar)
		} else {
			s.addList(plain)
		}
	}
}

// importOf returns the reader of \command{dir}{file}.
func importOf(kind Kind) func(*scanner) {
	return func(s *scanner) {
		s.accept('*')
		dir, _ := s.word()
		if fact, ok := s.list(kind); ok {
			fact.Dir = dir
			s.add(fact)
		}
	}
}

// citation returns the reader of a cite command that has so many braced
// arguments, such as a volume, before its keys.
func citation(leading int) func(*scanner) {
	return func(s *scanner) { s.citationGroup(leading) }
}

func (s *scanner) citationGroup(leading int) bool {
	for range leading {
		s.skipOptions()
		s.word()
	}
	s.skipOptions()
	return s.addList(Cite)
}

// multicitation returns the reader of \cites(pre)(post)[pre][post]{keys}...
func multicitation(leading int) func(*scanner) {
	return func(s *scanner) {
		s.accept('*')
		s.enclosed('(', ')')
		s.enclosed('(', ')')
		for after := s.pos; ; after = s.pos {
			if !s.citationGroup(leading) {
				s.pos = after
				return
			}
		}
	}
}

// jurabibFields tells jurabib's \citefield{field}{key} from biblatex's \citefield{key}{field}.
var jurabibFields = strings.Fields("author shortauthor title shorttitle url year apyear")

func (s *scanner) citeField() {
	s.skipOptions()
	first := s.pos
	if field, _ := s.word(); !slices.Contains(jurabibFields, field) {
		s.pos = first
	}
	s.addList(Cite)
}

func (s *scanner) passOptions() {
	inside, _ := s.enclosed('{', '}')
	if fact, ok := s.list(PackageOptions); ok {
		fact.Options = s.split(inside, ',')
		s.add(fact)
	}
}

// input reads \input{file} or plain TeX's \input file.
func (s *scanner) input() {
	if s.addList(Input) || !scan.IsSpace(s.peek()) {
		return
	}
	s.skipBlanks()
	start := s.pos
	for s.pos < len(s.text) && !strings.ContainsRune(" \t\r\n{}\\%", rune(s.peek())) {
		s.pos++
	}
	if name := s.name(start, s.pos); name.Text != "" {
		s.add(Fact{Kind: Input, List: name.Span, Names: []Name{name}})
	}
}

// optionalList reads names that stand in brackets, or nowhere.
func (s *scanner) optionalList(kind Kind) Fact {
	inside, _ := s.enclosed('[', ']')
	return Fact{Kind: kind, List: inside, Names: s.split(inside, ',')}
}

func (s *scanner) sectionResources() {
	if fact := s.optionalList(Resource); len(fact.Names) > 0 {
		s.add(fact)
	}
}

func (s *scanner) begin() {
	name, _ := s.word()
	switch name {
	case "bibunit":
		s.add(s.optionalList(BeginUnit))
	case "refsection":
		s.sectionResources()
	case "btSect":
		listOf(Databases)(s)
	case "displaycquote":
		s.citationGroup(0)
	case "filecontents", "filecontents*":
		listOf(Embedded)(s)
	}
	if slices.Contains(verbatimEnvironments, strings.TrimSuffix(name, "*")) || s.ownVerbatim[name] {
		s.skipEnvironment(name)
	}
}

func (s *scanner) end() {
	switch name, _ := s.word(); name {
	case "bibunit":
		s.add(Fact{Kind: EndUnit})
	case "document":
		s.endInput()
	}
}

// endInput ends the text, unless the command may depend on a condition.
func (s *scanner) endInput() {
	const nearby = 40 // bytes within which a \fi shows that the command is in a conditional
	if s.startsLine() && !strings.Contains(s.text[s.pos:min(s.pos+nearby, len(s.text))], `\fi`) {
		s.pos = len(s.text)
	}
}

func (s *scanner) inlineVerbatim() {
	if s.peek() == '*' {
		s.pos++
	}
	if s.command != "verb" {
		s.enclosed('[', ']')
	}
	if s.command == "mintinline" {
		s.word()
	}
	s.skipInlineVerbatim()
}
