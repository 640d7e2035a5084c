package vm

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// A reader reads databases as BibTeX does. After an error it bails out, and
// reading goes on at the next @.
type reader struct {
	cursor
	*listBuilder
	macros    map[string]string // from @string; they hide the style's macros
	preambles []byte
	expanded  int         // bytes that strings have expanded to
	heads     []fieldHead // a hash table, whose length is a power of two

	// The item being read.
	closer   byte
	target   *entry // takes the fields; nil for a command, and for an entry that is not cited
	item     string // "entry" or "command"
	defining string // the name of a @string
}

func readDatabases(l *listBuilder) {
	r := &reader{listBuilder: l, macros: map[string]string{}, heads: make([]fieldHead, 1)}
	r.preallocate()
	for i, database := range l.job.Databases {
		if l.job.announce {
			text := "Database file #" + strconv.Itoa(i+1) + ": " + database.Name
			l.report(&Message{Kind: Progress, Text: text, wording: text})
		}
		r.cursor = cursor{file: database.Name, text: database.Text, seesEnd: l.program.Engine.Kind.IsPort()}
		r.items()
		r.preambles = append(r.preambles, r.model.Input(database.Preamble)...)
		for _, entry := range database.Entries {
			attempt(func() { r.addParsed(entry) })
		}
	}
	l.preamble = l.add(string(r.preambles))
}

// preallocate makes room for large databases. Room that stays unused costs
// nothing, while growing would copy.
func (r *reader) preallocate() {
	const typicalEntry = 600 // bytes
	size := 0
	for _, database := range r.job.Databases {
		size += len(database.Text)
	}
	if size <= nursery {
		return
	}
	r.heads = make([]fieldHead, 256)
	if r.all {
		cited := r.byKey
		r.byKey = make(map[string]*entry, size/typicalEntry)
		maps.Copy(r.byKey, cited)
		// Unlike slices.Grow, make does not touch the new memory.
		r.data = append(make([]byte, 0, min(size, MaxInput)+2*minOldSize), r.data...)
		r.out.expected = size
	}
}

func (r *reader) items() {
	// BibTeX stops as soon as it has fetched the last line, so after an item that
	// ends there the rest of the line is lost.
	for last := r.lastLine(); r.at == 0 || r.at < last; {
		next := strings.IndexByte(r.text[r.at:], '@')
		if next < 0 {
			return
		}
		r.at += next + 1
		attempt(r.readItem)
		r.charge(len(r.program.row))
		if r.fuel < 0 {
			r.checkLimits()
		}
	}
}

// checkLimits is refuel for READ, which has no limit of steps.
func (r *reader) checkLimits() {
	r.stopOn(r.ctx.Err())
	r.grant(refuelInterval)
	if r.retained > r.job.Memory {
		r.giveUp(r.at, "the messages about the databases fill more than "+byteSize(r.job.Memory))
	}
	if len(r.entries) > MaxInput/wordSize/len(r.program.row) {
		r.giveUp(r.at, "the entries' fields and variables fill more than 1 GiB")
	}
}

// readItem reads what follows an @.
func (r *reader) readItem() {
	r.target, r.item, r.defining = nil, "entry", ""
	r.skipSpace()
	start := r.at
	r.identifier("an entry type", '{', '(')
	kind := r.fold(start)
	switch kind {
	case "comment": // BibTeX skips only the word.
	case "preamble":
		r.item = "command"
		r.open()
		r.preambles = append(r.preambles, r.commandValue()...)
		r.close(kind)
	case "string":
		r.item = "command"
		r.open()
		r.stringDefinition()
		r.close(kind)
	default:
		r.open()
		r.readEntry(kind)
	}
}

// open reads an item's opening delimiter and the space around it.
func (r *reader) open() {
	r.skipSpace()
	switch r.peek() {
	case '{':
		r.closer = '}'
	case '(':
		r.closer = ')'
	default:
		r.expected('{', '(')
	}
	r.advance()
}

func (r *reader) close(command string) {
	if r.peek() != r.closer {
		r.fail(`Missing "`+string(r.closer)+`" in `+command+" command", r.butFound(code(string(r.closer))))
	}
	r.at++
}

func (r *reader) stringDefinition() {
	start := r.at
	r.identifier("a string name", '=')
	r.defining = r.fold(start)
	r.macros[r.defining] = r.defining // If the rest has an error, the string expands to its own name.
	r.equals()
	r.macros[r.defining] = r.commandValue()
}

// commandValue reads a value that keeps the space at its ends.
func (r *reader) commandValue() string {
	start := len(r.data)
	r.value(true)
	text := string(r.data[start:])
	r.data = r.data[:start]
	return text
}

// readEntry reads an entry from its key to its closing delimiter.
func (r *reader) readEntry(kind string) {
	start := r.at
	r.at = scan.Key(r.text, start, r.closer)
	r.begin(r.text[start:r.at], kind, r.since(start))
	r.skipSpace()
	for r.peek() != r.closer {
		if r.peek() != ',' {
			r.expected(',', r.closer)
		}
		r.advance()
		if r.peek() != r.closer {
			r.field()
		}
	}
	r.at++
}

// begin starts an entry. It bails out if an earlier entry has the key.
func (r *reader) begin(key, kind string, span syntax.Span) {
	e, fresh := r.entryFor(key, kind, Place{r.file, span})
	r.target = e
	if !fresh {
		r.skipItem(r.quote(r.itemMessage(RepeatedEntry, span, "Repeated entry",
			"an earlier entry has the key "+code(key)+", so this one is ignored")))
	}
	if e != nil && e.function == nil {
		r.warn(UnknownType, span, "", `entry type for "`+key+`" isn't style-file defined`, "the style does not define the type "+code(kind))
	}
}

func (r *reader) field() {
	start := r.at
	head := r.fieldHead()
	offset := len(r.data)
	keep := r.target != nil && head.field != nil
	r.value(keep)
	if keep {
		r.store(head.field, offset, syntax.Span{Start: start, End: start + head.nameLength})
	}
}

// A fieldHead is the text of a field up to its value, such as "title = ".
type fieldHead struct {
	text       string
	nameLength int
	field      *Symbol // nil if the style does not declare it
	capitals   bool    // whether the name has any
}

// fieldHead reads up to a field's value. A database has few different heads, so
// they are cached under a hash of their first eight bytes.
func (r *reader) fieldHead() *fieldHead {
	start, rest := r.at, r.text[r.at:]
	head := &r.heads[0]
	if len(rest) >= wordSize {
		// Fibonacci hashing: the top byte of the product depends on all eight bytes.
		const goldenRatio = 0x9e3779b97f4a7c15
		hash := int(word(rest, 0) * goldenRatio >> 56)
		head = &r.heads[hash&(len(r.heads)-1)]
	}
	if head.text != "" && strings.HasPrefix(rest, head.text) {
		r.at += len(head.text)
		r.foldHead(head, start)
		r.skipSpace()
		return head
	}
	r.identifier("a field name", '=')
	name := scan.Lower(rest[:r.at-start])
	*head = fieldHead{nameLength: len(name), field: r.declared(name), capitals: name != rest[:len(name)]}
	r.foldHead(head, start)
	r.equals()
	head.text = rest[:r.at-start]
	return head
}

// foldHead notes that BibTeX has put the name in lower case, as it does in cited entries only.
func (r *reader) foldHead(head *fieldHead, start int) {
	if head.capitals && r.target != nil {
		r.noteFolded(syntax.Span{Start: start, End: start + head.nameLength})
	}
}

// declared returns the style's field of that name, or nil.
func (r *reader) declared(name string) *Symbol {
	if symbol := r.program.names[name]; symbol != nil && symbol.Class == FieldClass {
		return symbol
	}
	return nil
}

// store gives the entry the value that stands in the heap from an offset on.
func (r *reader) store(field *Symbol, offset int, name syntax.Span) {
	end := len(r.data)
	if end > offset && r.data[end-1] == ' ' {
		end--
	}
	if end > offset && r.data[offset] == ' ' {
		offset++
	}
	if r.target.row[field.slot].isMissing() {
		r.setField(r.target, field, stringValue(offset, end-offset))
	} else {
		r.warn(RepeatedField, name, field.Name, "I'm ignoring "+r.target.key+`'s extra "`+field.Name+`" field`,
			"the entry already has a field "+code(field.Name)+", so this one is ignored")
	}
}

// addParsed adds an entry that is already parsed.
func (r *reader) addParsed(entry Entry) {
	r.item = "entry"
	r.begin(entry.Key, scan.Lower(entry.Type), syntax.Span{})
	for _, f := range entry.Fields {
		if field := r.declared(scan.Lower(f.Name)); field != nil && r.target != nil {
			offset := len(r.data)
			r.appendText(offset, f.Value)
			r.store(field, offset, syntax.Span{})
		}
	}
}

// equals reads an equals sign and the space around it.
func (r *reader) equals() {
	r.skipSpace()
	if r.peek() != '=' {
		r.fail(`I was expecting an "="`, r.butFound("`=`"))
	}
	r.advance()
}

// identifier reads a name. White space or one of the given bytes must follow it.
func (r *reader) identifier(what string, followers ...byte) {
	start := r.at
	r.at = r.model.IdentifierEnd(r.text, start)
	switch next := r.peek(); {
	case r.at == start:
		r.fail("You're missing "+what, r.butFound(what))
	case !scan.IsSpace(next) && !slices.Contains(followers, next):
		r.fail(`"`+r.current()+`" immediately follows `+what, code(r.current())+" cannot follow "+what)
	}
}

// advance passes over one byte and the space after it.
func (r *reader) advance() {
	r.at++
	r.skipSpace()
}

// skipSpace advances to the next token of an item, which must exist.
func (r *reader) skipSpace() {
	r.at = scan.Spaces(r.text, r.at)
	if r.at == len(r.text) {
		r.failAtEnd()
	}
}

// failAtEnd fails because the file ends inside an item.
func (r *reader) failAtEnd() {
	r.at = len(r.text)
	message := r.itemMessage(DatabaseSyntax, r.here(), "Illegal end of database file", "the file ends inside this "+r.item)
	r.skipItem(r.quoteUpTo(message, r.lineEnd(r.lastLine())))
}

// expected fails because neither a nor b stands at the cursor.
func (r *reader) expected(a, b byte) {
	r.fail("I was expecting a `"+string(a)+"' or a `"+string(b)+"'", r.butFound(code(string(a))+" or "+code(string(b))))
}

func (r *reader) butFound(wanted string) string {
	return "expected " + wanted + " but found " + code(r.current())
}

// fail reports a syntax error at the cursor, in BibTeX's wording and in our own text, and bails out.
func (r *reader) fail(wording, text string) {
	r.skipItem(r.quote(r.itemMessage(DatabaseSyntax, r.here(), wording, text)))
}

// skipItem reports an error and bails out.
func (r *reader) skipItem(message *Message) {
	message.skipping = r.item
	r.report(message)
	panic(bailout{})
}

func (r *reader) warn(kind Kind, span syntax.Span, field, wording, text string) {
	message := r.locate(r.itemMessage(kind, span, "Warning--"+wording+"\n", text))
	message.Severity, message.Field = Warning, field
	r.report(message)
}

// itemMessage starts a message about a span of the item being read.
func (r *reader) itemMessage(kind Kind, span syntax.Span, wording, text string) Message {
	message := Message{Kind: kind, Place: Place{r.file, span}, wording: wording, Text: text}
	if r.target != nil {
		message.Entry = r.target.key
	}
	return message
}
