package vm

import (
	"maps"
	"strconv"
	"strings"

	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// A reader reads databases as BibTeX does. A method that returns false has
// reported an error, and reading goes on at the next @.
type reader struct {
	cursor
	*lister
	macros    map[string]string // from @string; the style's lie beneath
	preambles []byte
	expanded  int         // bytes that strings have expanded to
	heads     []fieldHead // a cache, whose length is a power of two

	// The item being read.
	closer   byte
	filling  *entry // nil for a command, and for an entry that is not cited
	item     string // "entry" or "command"
	defining string // the name of a @string
}

func readDatabases(l *lister) {
	r := &reader{lister: l, macros: map[string]string{}}
	size := 0
	for _, database := range l.job.Databases {
		size += len(database.Text)
	}
	if r.heads = make([]fieldHead, 1); size > nursery {
		r.heads = make([]fieldHead, 256)
		if l.all { // Room that stays unused costs nothing, and growing would copy.
			l.byKey = presized(l.byKey, size/typicalEntry)
			l.data, l.out.expected = append(make([]byte, 0, min(size, MaxInput)+2*leastOld), l.data...), size
		}
	}
	for i, database := range l.job.Databases {
		if l.job.announce {
			text := "Database file #" + strconv.Itoa(i+1) + ": " + database.Name
			l.report(&Message{Kind: Progress, Text: text, wording: text})
		}
		r.cursor = cursor{file: database.Name, text: database.Text}
		r.items()
		r.preambles = append(r.preambles, database.Preamble...)
		for _, entry := range database.Entries {
			r.adopt(entry)
		}
	}
	l.preamble = l.add(string(r.preambles))
}

// typicalEntry is a guess at the bytes of an entry in a database.
const typicalEntry = 600

func presized(entries map[string]*entry, size int) map[string]*entry {
	larger := make(map[string]*entry, size)
	maps.Copy(larger, entries)
	return larger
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
		r.readItem()
		if r.charge(len(r.program.row)); r.fuel < 0 {
			r.checkLimits()
		}
	}
}

func (r *reader) checkLimits() {
	r.stopOn(r.ctx.Err())
	if r.grant(refuelInterval); r.retained > r.job.Memory {
		r.giveUp(r.at, "the messages about the databases fill more than "+byteSize(r.job.Memory))
	}
	if len(r.entries) > MaxInput/wordSize/len(r.program.row) {
		r.giveUp(r.at, "the entries' fields and variables fill more than 1 GiB")
	}
}

func (r *reader) readItem() bool {
	r.filling, r.item, r.defining = nil, "entry", ""
	if !r.more() {
		return false
	}
	start := r.at
	if !r.identifier("an entry type", '{', '(', '(') {
		return false
	}
	switch kind := r.fold(start); kind {
	case "comment":
		return true
	case "preamble":
		r.item = "command"
		return r.open() && r.preambleCommand()
	case "string":
		r.item = "command"
		return r.open() && r.stringCommand()
	default:
		return r.open() && r.key(kind) && r.fields()
	}
}

// open reads an item's opening delimiter and the space around it.
func (r *reader) open() bool {
	if !r.more() {
		return false
	}
	switch r.peek() {
	case '{':
		r.closer = '}'
	case '(':
		r.closer = ')'
	default:
		return r.expected('{', '(')
	}
	return r.advance()
}

func (r *reader) preambleCommand() bool {
	text, ok := r.commandValue()
	r.preambles = append(r.preambles, text...)
	return ok && r.close("preamble")
}

func (r *reader) stringCommand() bool {
	start := r.at
	if !r.identifier("a string name", '=', '=', '=') {
		return false
	}
	r.defining = r.fold(start)
	r.macros[r.defining] = r.defining // which it stays if the rest is broken
	if !r.equals() {
		return false
	}
	text, ok := r.commandValue()
	if ok {
		r.macros[r.defining] = text
	}
	return ok && r.close("string")
}

// commandValue reads a value that keeps the space at its ends.
func (r *reader) commandValue() (text string, ok bool) {
	start := len(r.data)
	if ok = r.value(true); ok {
		text = string(r.data[start:])
	}
	r.data = r.data[:start]
	return text, ok
}

func (r *reader) close(command string) bool {
	if r.peek() != r.closer {
		return r.fail(`Missing "`+string(r.closer)+`" in `+command+" command", r.butFound(code(string(r.closer))))
	}
	r.at++
	return true
}

func (r *reader) key(kind string) bool {
	start := r.at
	r.at = scan.Key(r.text, start, r.closer)
	return r.begin(r.text[start:r.at], kind, r.since(start)) && r.more()
}

// begin starts an entry.
func (r *reader) begin(key, kind string, span syntax.Span) bool {
	e, fresh := r.admit(key, kind, Place{r.file, span})
	if r.filling = e; !fresh {
		message := r.quote(r.about(RepeatedEntry, span, "Repeated entry", "an earlier entry has the key "+code(key)+", so this one is ignored"))
		message.skipping = r.item
		r.report(message)
	} else if e != nil && e.function == nil {
		r.warn(UnknownType, span, "", `entry type for "`+key+`" isn't style-file defined`, "the style does not define the type "+code(kind))
	}
	return fresh
}

func (r *reader) fields() bool {
	for r.peek() != r.closer {
		if r.peek() != ',' {
			return r.expected(',', r.closer)
		}
		if !r.advance() || r.peek() != r.closer && !r.field() {
			return false
		}
	}
	r.at++
	return true
}

func (r *reader) field() bool {
	start := r.at
	head, ok := r.fieldHead()
	if !ok {
		return false
	}
	offset, keep := len(r.data), r.filling != nil && head.field != nil
	if !r.value(keep) {
		r.data = r.data[:offset]
		return false
	}
	if keep {
		r.store(head.field, offset, syntax.Span{Start: start, End: start + head.nameLength})
	}
	return true
}

// A fieldHead is the text of a field up to its value, such as "title = ".
type fieldHead struct {
	text       string
	nameLength int
	field      *Symbol // nil if the style does not declare it
	capitals   bool
}

// fieldHead reads up to a field's value. A database has few different heads, so
// it looks for the last one that began with the same bytes.
func (r *reader) fieldHead() (head *fieldHead, ok bool) {
	rest := r.text[r.at:]
	if head = &r.heads[0]; len(rest) >= wordSize {
		const scatter = 0x9e3779b97f4a7c15
		head = &r.heads[int(word(rest, 0)*scatter>>56)&(len(r.heads)-1)]
	}
	start := r.at
	if head.text != "" && strings.HasPrefix(rest, head.text) {
		r.at += len(head.text)
		r.foldHead(head, start)
		return head, r.more()
	}
	if !r.identifier("a field name", '=', '=', '=') {
		return nil, false
	}
	name := scan.Lower(rest[:r.at-start])
	*head = fieldHead{nameLength: len(name), field: r.declared(name), capitals: name != rest[:len(name)]}
	r.foldHead(head, start)
	if ok = r.equals(); ok {
		head.text = rest[:r.at-start]
	}
	return head, ok
}

func (r *reader) foldHead(head *fieldHead, start int) {
	if head.capitals && r.filling != nil {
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
	if !r.setField(r.filling, field, stringValue(offset, end-offset)) {
		r.warn(RepeatedField, name, field.Name, "I'm ignoring "+r.filling.key+`'s extra "`+field.Name+`" field`,
			"the entry already has a field "+code(field.Name)+", so this one is ignored")
	}
}

// adopt adds an entry that is already parsed.
func (r *reader) adopt(entry Entry) {
	r.item = "entry"
	if !r.begin(entry.Key, scan.Lower(entry.Type), syntax.Span{}) || r.filling == nil {
		return
	}
	for _, f := range entry.Fields {
		if field := r.declared(scan.Lower(f.Name)); field != nil {
			offset := len(r.data)
			r.appendText(offset, f.Value)
			r.store(field, offset, syntax.Span{})
		}
	}
}

func (r *reader) equals() bool {
	if !r.more() {
		return false
	}
	if r.peek() != '=' {
		return r.fail(`I was expecting an "="`, r.butFound("`=`"))
	}
	return r.advance()
}

// identifier reads a name, which white space or one of three bytes must follow.
func (r *reader) identifier(what string, a, b, c byte) bool {
	start := r.at
	r.at = scan.Identifier(r.text, start)
	switch next := r.peek(); {
	case r.at == start:
		return r.fail("You're missing "+what, r.butFound(what))
	case next != a && next != b && next != c && !scan.IsSpace(next):
		return r.fail(`"`+r.current()+`" immediately follows `+what, code(r.current())+" cannot follow "+what)
	}
	return true
}

// advance passes over one byte and the space after it.
func (r *reader) advance() bool {
	r.at++
	return r.more()
}

// more advances to the next token of an item, which must exist.
func (r *reader) more() bool {
	return r.peek() > ' ' || r.skipSpace()
}

func (r *reader) skipSpace() bool {
	r.at = scan.Spaces(r.text, r.at)
	return r.at < len(r.text) || r.cutShort()
}

func (r *reader) cutShort() bool {
	r.at = len(r.text)
	message := r.about(DatabaseSyntax, r.since(r.at), "Illegal end of database file", "the file ends inside this "+r.item)
	message.skipping = r.item
	r.report(r.quoteUpTo(message, r.lineEnd(r.lastLine())))
	return false
}

func (r *reader) expected(a, b byte) bool {
	return r.fail("I was expecting a `"+string(a)+"' or a `"+string(b)+"'", r.butFound(code(string(a))+" or "+code(string(b))))
}

func (r *reader) butFound(wanted string) string {
	return "expected " + wanted + " but found " + code(r.current())
}

func (r *reader) fail(wording, text string) bool {
	message := r.about(DatabaseSyntax, syntax.Span{Start: r.at, End: r.at + len(r.current())}, wording, text)
	message.skipping = r.item
	r.report(r.quote(message))
	return false
}

func (r *reader) warn(kind Kind, span syntax.Span, field, wording, text string) {
	message := r.locate(r.about(kind, span, "Warning--"+wording+"\n", text))
	message.Severity, message.Field = Warning, field
	r.report(message)
}

// about starts a message about a span of the item being read.
func (r *reader) about(kind Kind, span syntax.Span, wording, text string) Message {
	message := Message{Kind: kind, Place: Place{r.file, span}, wording: wording, Text: text}
	if r.filling != nil {
		message.Entry = r.filling.key
	}
	return message
}
