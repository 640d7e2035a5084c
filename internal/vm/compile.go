package vm

import (
	"bibls/internal/syntax/scan"
	"bibls/internal/vm/builtin"
	"bibls/syntax"
)

// Compile compiles a style, whatever its faults. The name is for messages.
func Compile(name, text string) *Program {
	p := &Program{Name: name, Text: text, Macros: map[string]string{}, names: map[string]*Symbol{}}
	p.row, p.slots = []value{keySlot: emptyString, typeSlot: emptyString}, []value{scratchSlot: 0}
	c := newCompiler(p, name, text)
	for id := range builtin.Functions {
		c.define(builtin.Functions[id].Name, BuiltinClass, syntax.Span{}).Builtin = builtin.ID(id)
	}
	c.define("crossref", FieldClass, syntax.Span{})
	c.define("sort.key$", EntryStringClass, syntax.Span{})
	c.define("entry.max$", GlobalIntegerClass, syntax.Span{})
	c.define("global.max$", GlobalIntegerClass, syntax.Span{})
	if len(text) > MaxInput {
		c.giveUp("the style is larger than 1 GiB")
	}
	c.commands()
	for _, function := range c.bodiless {
		if c.first != nil { // In BibTeX such a name points at the start of the code.
			function.Body = c.first.Body
		}
	}
	generate(p)
	return p
}

// A compiler reads a style as BibTeX does. A method that returns false has
// reported an error, and the rest of the command is lost.
type compiler struct {
	cursor
	*Program
	constants           map[any]int // the slots of integers and strings
	blocks              int
	first               *Symbol   // the first function or block to be complete
	bodiless            []*Symbol // functions that broke off before their body
	seenEntry, seenRead bool
	ended               bool // the end of the text has been reported
	fragment            bool
	spareTokens         []Token

	// The command being read.
	keyword  string
	start    int
	defining *Symbol
}

func newCompiler(p *Program, file, text string) *compiler {
	return &compiler{cursor: cursor{file: file, text: text}, Program: p, constants: map[any]int{}}
}

func (c *compiler) commands() {
	for c.skipSpace() {
		if !c.command() {
			c.skipParagraph()
		}
	}
}

// skipSpace passes over white space and comments, and reports whether more follows.
func (c *compiler) skipSpace() bool {
	for c.at = scan.Spaces(c.text, c.at); c.peek() == '%'; c.at = scan.Spaces(c.text, c.at) {
		c.at = scan.RestOfLine(c.text, c.at)
	}
	return c.at < len(c.text)
}

// skipParagraph recovers from an error: it goes on at the next blank line.
func (c *compiler) skipParagraph() {
	for c.at = scan.RestOfLine(c.text, c.at); c.at < len(c.text); c.at = scan.RestOfLine(c.text, c.at) {
		if c.at++; c.lineEnd(c.at) <= c.at {
			return
		}
	}
}

func (c *compiler) command() bool {
	c.start = c.at
	for b := c.peek(); b|0x20-'a' < 26 || b > 127; b = c.peek() {
		c.at++
	}
	if c.at == c.start {
		return c.fail(StyleSyntax, c.here(), `"`+c.current()+`" can't start a style-file command`,
			code(c.current())+" cannot begin a command")
	}
	switch c.keyword = c.fold(c.start); c.keyword {
	case "entry":
		return c.entry()
	case "integers":
		return c.declarations(GlobalIntegerClass)
	case "strings":
		return c.declarations(GlobalStringClass)
	case "macro":
		return c.macro()
	case "function":
		return c.functionCommand()
	case "read":
		return c.read()
	case "execute":
		return c.invocation(Execute)
	case "iterate":
		return c.invocation(Iterate)
	case "reverse":
		return c.invocation(Reverse)
	case "sort":
		return c.afterRead() && c.add(Command{Kind: Sort})
	}
	return c.fail(StyleSyntax, c.since(c.start), c.keyword+" is an illegal style-file command",
		code(c.keyword)+" is not a command")
}

func (c *compiler) add(command Command) bool {
	command.Span, command.line, command.defined = c.since(c.start), c.cursor.line(c.at), len(c.Symbols)
	c.Commands = append(c.Commands, command)
	return true
}

func (c *compiler) entry() bool {
	if c.seenEntry {
		return c.misplaced("another entry command", "a style has only one ENTRY")
	}
	c.seenEntry = true
	if !c.declarations(FieldClass) || !c.more() {
		return false
	}
	if len(c.fields) == 1 {
		c.report(c.locate(Message{
			Kind: NoFields, Severity: Warning, Token: c.since(c.start),
			wording: "Warning--I didn't find any fields", Text: "ENTRY declares no field",
		}))
	}
	return c.declarations(EntryIntegerClass) && c.declarations(EntryStringClass)
}

func (c *compiler) declarations(class Class) bool {
	if !c.expect('{') {
		return false
	}
	for c.more() {
		if c.peek() == '}' {
			c.at++
			return true
		}
		if c.declare(class) == nil {
			return false
		}
	}
	return false
}

// declare reads a new name.
func (c *compiler) declare(class Class) *Symbol {
	name, span, ok := c.identifier()
	if !ok {
		return nil
	}
	if old := c.names[name]; old != nil {
		c.fail(DuplicateName, span, name+` is already a type "`+old.Class.String()+"\" function name\n",
			code(name)+" is already defined")
		return nil
	}
	return c.define(name, class, span)
}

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

func (c *compiler) macro() bool {
	if c.seenRead {
		return c.misplaced("macro command after read command", "MACRO must come before READ")
	}
	name, span, ok := c.argument()
	if !ok {
		return false
	}
	if _, defined := c.Macros[name]; defined {
		return c.fail(DuplicateName, span, name+" is already defined as a macro", "the macro "+code(name)+" is already defined")
	}
	c.Macros[name] = name // which it stays if the rest is broken
	if !c.expect('}') || !c.expect('{') || !c.more() {
		return false
	}
	start := c.at
	if c.peek() != '"' {
		return c.fail(StyleSyntax, c.here(), `A macro definition must be "-delimited`, "a macro's text must stand in double quotes")
	}
	text, closed := c.quoted()
	if !closed {
		return c.fail(StyleSyntax, c.since(start), "There's no `\"' to end macro definition", unclosedString)
	}
	c.Macros[name] = text
	return c.expect('}')
}

func (c *compiler) read() bool {
	if c.seenRead {
		return c.misplaced("another read command", "a style has only one READ")
	}
	c.seenRead = true
	if !c.seenEntry {
		return c.misplaced("read command before entry command", "READ must come after ENTRY")
	}
	return c.add(Command{Kind: Read})
}

func (c *compiler) afterRead() bool {
	return c.seenRead || c.misplaced(c.keyword+" command before read command", code(c.text[c.start:c.at])+" must come after READ")
}

func (c *compiler) invocation(kind CommandKind) bool {
	if !c.afterRead() {
		return false
	}
	name, span, ok := c.argument()
	if !ok {
		return false
	}
	symbol := c.names[name]
	switch {
	case symbol == nil:
		return c.fail(UnknownName, span, name+" is an unknown function", undefinedName(name))
	case symbol.Class > FunctionClass:
		return c.fail(StyleSyntax, span, name+" has bad function type "+symbol.Class.String(), code(name)+" is not a function")
	}
	return c.expect('}') && c.add(Command{Kind: kind, Argument: c.token(NameToken, span, symbol, kind.String())})
}

// argument reads an opening brace and a name.
func (c *compiler) argument() (name string, span syntax.Span, ok bool) {
	if !c.expect('{') || !c.more() {
		return "", span, false
	}
	return c.identifier()
}

func (c *compiler) identifier() (name string, span syntax.Span, ok bool) {
	start := c.at
	c.at = scan.Identifier(c.text, start)
	switch {
	case c.at == start:
		c.fail(StyleSyntax, c.here(), `"`+c.current()+`" begins identifier, command: `+c.keyword,
			"a name cannot begin with "+code(c.current()))
	case !c.atTokenEnd():
		c.fail(StyleSyntax, c.here(), `"`+c.current()+`" immediately follows identifier, command: `+c.keyword,
			"a name cannot contain "+code(c.current()))
	default:
		return c.fold(start), c.since(start), true
	}
	return "", span, false
}

func (c *compiler) atTokenEnd() bool {
	b := c.peek()
	return scan.IsSpace(b) || b == '}' || b == '%'
}

func (c *compiler) expect(brace byte) bool {
	if !c.more() {
		return false
	}
	if c.peek() != brace {
		return c.fail(StyleSyntax, c.here(), `"`+string(brace)+`" is missing in command: `+c.keyword,
			"expected "+code(string(brace))+" but found "+code(c.current()))
	}
	c.at++
	return true
}

// more advances to the next token of a command, which must exist.
func (c *compiler) more() bool {
	from := c.at
	if c.skipSpace() {
		return true
	}
	// BibTeX shows the last line up to its comment, and only once.
	end := c.lastLine()
	if !c.ended {
		last := c.lineEnd(end)
		for end = min(max(end, from), last); end < last && c.text[end] != '%'; {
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

// here returns the span of the byte at the cursor.
func (c *compiler) here() syntax.Span { return syntax.Span{Start: c.at, End: c.at + len(c.current())} }

func (c *compiler) misplaced(wording, text string) bool {
	return c.fail(CommandOrder, c.since(c.start), "Illegal, "+wording, text)
}

func (c *compiler) fail(kind Kind, span syntax.Span, wording, text string) bool {
	c.report(c.quote(Message{Kind: kind, Token: span, wording: wording, Text: text}))
	return false
}

// giveUp reports that the style is beyond a limit, and reads no further.
func (c *compiler) giveUp(text string) {
	c.report(c.locate(Message{Kind: LimitExceeded, Severity: Fatal, Token: c.here(), wording: sorry + text, Text: text}))
	c.at, c.ended = len(c.text), true
}

func (c *compiler) report(fault *Message) {
	if n := len(c.Commands); n == 0 || c.Commands[n-1].Fault == nil || c.Commands[n-1].Fault.Severity != Fatal {
		c.Commands = append(c.Commands, Command{Kind: LoadFault, Span: fault.Token, Fault: fault})
	}
}
