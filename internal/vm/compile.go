package vm

import (
	"unicode/utf8"

	"bibls/internal/syntax/scan"
	"bibls/internal/vm/builtin"
	"bibls/internal/vm/engine"
	"bibls/syntax"
)

// Compile compiles a style for plain BibTeX, whatever its faults. The name is for messages.
func Compile(name, text string) *Program { return CompileFor(engine.Engine{}, name, text) }

// CompileFor is [Compile] for any engine. Every run of the program follows that engine.
func CompileFor(e engine.Engine, name, text string) *Program {
	p := &Program{
		Engine: e, model: e.Text(),
		Name: name, Text: text, Macros: map[string]string{}, names: map[string]*Symbol{},
		row: []value{keySlot: emptyString, typeSlot: emptyString}, slots: []value{scratchSlot: 0},
	}
	c := newCompiler(p, name, text)
	for _, function := range builtin.Functions[:] {
		if function.ExistsIn(e.Kind) {
			c.define(function.Name, BuiltinClass, syntax.Span{}).Builtin = function.ID
		}
	}
	// This order gives them the slots crossrefSlot, sortKeySlot, entryMaxSlot and globalMaxSlot.
	c.define(builtin.Crossref, FieldClass, syntax.Span{})
	c.define(builtin.SortKey, EntryStringClass, syntax.Span{})
	c.define(builtin.EntryMax, GlobalIntegerClass, syntax.Span{})
	c.define(builtin.GlobalMax, GlobalIntegerClass, syntax.Span{})
	if len(text) > MaxInput {
		c.giveUp("the style is larger than 1 GiB")
	}
	for c.skipSpace() {
		if !attempt(c.command) {
			c.skipParagraph()
		}
	}
	for _, function := range c.bodiless {
		if c.first != nil { // In BibTeX such a name points at the start of the code.
			function.Body = c.first.Body
		}
	}
	generate(p)
	return p
}

// A compiler reads a style as BibTeX does. After an error in a command it bails
// out, and the rest of the command is lost.
type compiler struct {
	cursor
	*Program
	constants           map[any]int // the slots of integers and strings
	blocks              int         // how many there are so far
	first               *Symbol     // the first function or block to be complete
	bodiless            []*Symbol   // functions that have an error before their body
	seenEntry, seenRead bool
	ended               bool    // the end of the text has been reported
	fragment            bool    // the text was given to Machine.Eval
	spareTokens         []Token // allocated in a batch, and not yet used

	// The command being read.
	keyword  string
	start    int
	defining *Symbol
}

func newCompiler(p *Program, file, text string) *compiler {
	return &compiler{cursor: cursor{file: file, text: text, seesEnd: p.Engine.Kind.IsPort()}, Program: p, constants: map[any]int{}}
}

// skipSpace passes over white space and comments, and reports whether more follows.
func (c *compiler) skipSpace() bool {
	c.at = scan.Spaces(c.text, c.at)
	for c.peek() == '%' {
		c.at = scan.Spaces(c.text, scan.RestOfLine(c.text, c.at))
	}
	return c.at < len(c.text)
}

// skipParagraph recovers from an error: it goes on at the next blank line.
func (c *compiler) skipParagraph() {
	for {
		c.at = min(scan.RestOfLine(c.text, c.at)+1, len(c.text))
		if c.lineEnd(c.at) <= c.at {
			return
		}
	}
}

func (c *compiler) command() {
	c.start = c.at
	for scan.IsLetter(c.peek()) || c.peek() >= utf8.RuneSelf {
		c.at++
	}
	if c.at == c.start {
		c.fail(StyleSyntax, c.here(), `"`+c.current()+`" can't start a style-file command`, code(c.current())+" cannot begin a command")
	}
	c.keyword = c.fold(c.start)
	switch c.keyword {
	case "entry":
		c.entry()
	case "integers":
		c.declarations(GlobalIntegerClass)
	case "strings":
		c.declarations(GlobalStringClass)
	case "macro":
		c.macro()
	case "function":
		c.functionCommand()
	case "read":
		c.read()
	case "execute":
		c.invocation(Execute)
	case "iterate":
		c.invocation(Iterate)
	case "reverse":
		c.invocation(Reverse)
	case "sort":
		c.requireRead()
		c.add(Sort, nil)
	default:
		c.fail(StyleSyntax, c.since(c.start), c.keyword+" is an illegal style-file command", code(c.keyword)+" is not a command")
	}
}

// add appends the command that has just been read to the program.
func (c *compiler) add(kind CommandKind, argument *Token) {
	command := Command{Kind: kind, Span: c.since(c.start), Argument: argument, line: c.cursor.line(c.at), defined: len(c.Symbols)}
	c.Commands = append(c.Commands, command)
}

func (c *compiler) entry() {
	if c.seenEntry {
		c.misplaced("another entry command", "a style has only one ENTRY")
	}
	c.seenEntry = true
	c.declarations(FieldClass)
	c.next()
	if len(c.fields) == 1 { // crossref alone
		c.report(c.locate(Message{
			Kind: NoFields, Severity: Warning, Token: c.since(c.start),
			wording: "Warning--I didn't find any fields", Text: "ENTRY declares no field",
		}))
	}
	c.declarations(EntryIntegerClass)
	c.declarations(EntryStringClass)
}

// declarations reads a list of new names in braces.
func (c *compiler) declarations(class Class) {
	c.expect('{')
	for c.next() != '}' {
		c.declare(class)
	}
	c.at++
}

// declare reads a new name.
func (c *compiler) declare(class Class) *Symbol {
	name, span := c.identifier()
	if old := c.names[name]; old != nil {
		c.fail(DuplicateName, span, name+` is already a type "`+old.Class.String()+"\" function name\n", code(name)+" is already defined")
	}
	return c.define(name, class, span)
}

// define adds a symbol to the program, with a slot if it is a field or variable.
func (c *compiler) define(name string, class Class, span syntax.Span) *Symbol {
	symbol := &Symbol{Name: name, Class: class, Span: span, Index: len(c.Symbols)}
	c.Symbols = append(c.Symbols, symbol)
	switch class {
	case BlockClass:
		symbol.slot = c.blocks
		c.blocks++
		return symbol
	case FieldClass:
		c.fields = append(c.fields, symbol)
		symbol.slot = addSlot(&c.row, missingValue(symbol))
	case EntryIntegerClass:
		symbol.slot = addSlot(&c.row, intValue(0))
	case EntryStringClass:
		symbol.slot = addSlot(&c.row, emptyString)
		c.entryStrings = append(c.entryStrings, symbol.slot)
	case GlobalIntegerClass:
		symbol.slot = addSlot(&c.slots, intValue(0))
	case GlobalStringClass:
		symbol.slot = addSlot(&c.slots, emptyString)
	}
	c.names[name] = symbol
	return symbol
}

func addSlot(slots *[]value, initial value) int {
	*slots = append(*slots, initial)
	return len(*slots) - 1
}

func (c *compiler) macro() {
	if c.seenRead {
		c.misplaced("macro command after read command", "MACRO must come before READ")
	}
	c.expect('{')
	name, span := c.identifier()
	if _, defined := c.Macros[name]; defined {
		c.fail(DuplicateName, span, name+" is already defined as a macro", "the macro "+code(name)+" is already defined")
	}
	c.Macros[name] = name // If the rest has an error, the macro expands to its own name.
	c.expect('}')
	c.expect('{')
	if c.next() != '"' {
		c.fail(StyleSyntax, c.here(), `A macro definition must be "-delimited`, "a macro's text must stand in double quotes")
	}
	start := c.at
	text, closed := c.quoted()
	if !closed {
		c.fail(StyleSyntax, c.since(start), "There's no `\"' to end macro definition", unclosedString)
	}
	c.Macros[name] = text
	c.expect('}')
}

func (c *compiler) read() {
	if c.seenRead {
		c.misplaced("another read command", "a style has only one READ")
	}
	c.seenRead = true
	if !c.seenEntry {
		c.misplaced("read command before entry command", "READ must come after ENTRY")
	}
	c.add(Read, nil)
}

func (c *compiler) requireRead() {
	if !c.seenRead {
		c.misplaced(c.keyword+" command before read command", code(c.text[c.start:c.at])+" must come after READ")
	}
}

// invocation reads the rest of an EXECUTE, ITERATE or REVERSE.
func (c *compiler) invocation(kind CommandKind) {
	c.requireRead()
	c.expect('{')
	name, span := c.identifier()
	symbol := c.names[name]
	switch {
	case symbol == nil:
		c.fail(UnknownName, span, name+" is an unknown function", undefinedName(name))
	case symbol.Class > FunctionClass:
		c.fail(StyleSyntax, span, name+" has bad function type "+symbol.Class.String(), code(name)+" is not a function")
	}
	c.expect('}')
	c.add(kind, c.token(NameToken, span, symbol, kind.String()))
}

// identifier reads a name, and returns it in lower case.
func (c *compiler) identifier() (name string, span syntax.Span) {
	c.next()
	start := c.at
	c.at = c.model.IdentifierEnd(c.text, start)
	switch {
	case c.at == start:
		c.fail(StyleSyntax, c.here(), `"`+c.current()+`" begins identifier, command: `+c.keyword,
			"a name cannot begin with "+code(c.current()))
	case !c.atTokenEnd():
		c.fail(StyleSyntax, c.here(), `"`+c.current()+`" immediately follows identifier, command: `+c.keyword,
			"a name cannot contain "+code(c.current()))
	}
	return c.fold(start), c.since(start)
}

func (c *compiler) atTokenEnd() bool {
	b := c.peek()
	return scan.IsSpace(b) || b == '}' || b == '%'
}

func (c *compiler) expect(brace byte) {
	if c.next() != brace {
		c.fail(StyleSyntax, c.here(), `"`+string(brace)+`" is missing in command: `+c.keyword,
			"expected "+code(string(brace))+" but found "+code(c.current()))
	}
	c.at++
}

// next advances to the next token and returns its first byte. At the end of the text it bails out.
func (c *compiler) next() byte {
	if !c.more() {
		panic(bailout{})
	}
	return c.peek()
}

// more advances to the next token. If there is none, it reports an error and returns false.
func (c *compiler) more() bool {
	from := c.at
	if c.skipSpace() {
		return true
	}
	// BibTeX shows the last line up to its comment, and only in the first such message.
	end := c.lastLine()
	if !c.ended {
		last := c.lineEnd(end)
		end = min(max(end, from), last)
		for end < last && c.text[end] != '%' {
			end++
		}
	}
	c.ended = true
	c.report(c.quoteUpTo(Message{
		Kind: StyleSyntax, Token: syntax.Span{Start: c.start, End: c.start + len(c.keyword)},
		wording: "Illegal end of style file in command: " + c.keyword, Text: "the text ends before this command does",
	}, end))
	return false
}

// misplaced fails for a command that is repeated or out of order.
func (c *compiler) misplaced(wording, text string) {
	c.fail(CommandOrder, c.since(c.start), "Illegal, "+wording, text)
}

// fail reports an error, in BibTeX's wording and in our own text, and bails out.
func (c *compiler) fail(kind Kind, span syntax.Span, wording, text string) {
	c.report(c.quote(Message{Kind: kind, Token: span, wording: wording, Text: text}))
	panic(bailout{})
}

// giveUp reports that the style is beyond a limit, and reads no further.
func (c *compiler) giveUp(text string) {
	c.report(c.locate(Message{Kind: LimitExceeded, Severity: Fatal, Token: c.here(), wording: sorry + text, Text: text}))
	c.at = len(c.text)
	c.ended = true
}

// report adds a command that reports the message, unless a fatal one precedes it.
func (c *compiler) report(fault *Message) {
	if n := len(c.Commands); n == 0 || c.Commands[n-1].Fault == nil || c.Commands[n-1].Fault.Severity != Fatal {
		c.Commands = append(c.Commands, Command{Kind: LoadFault, Span: fault.Token, Fault: fault})
	}
}
