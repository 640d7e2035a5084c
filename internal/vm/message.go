package vm

import (
	"strconv"
	"strings"

	"bibls/syntax"
)

// A Severity is how a message bears on BibTeX's exit status.
type Severity uint8

// The severities, from the mildest.
const (
	Note Severity = iota
	Warning
	Error
	Fatal // the run ends
)

func (s Severity) String() string { return [...]string{"note", "warning", "error", "fatal"}[s] }

// A Kind says what a message is about.
type Kind uint8

// The kinds of message.
const (
	Progress Kind = iota // a file is opened
	AuxError

	// While loading the style.
	StyleSyntax
	UnknownName
	DuplicateName
	CommandOrder
	NoFields

	// While reading the databases.
	DatabaseSyntax
	RepeatedEntry
	RepeatedField
	UndefinedString
	UnknownType
	MissingEntry
	BadCrossref
	NestedCrossref

	// Faults of the running style.
	WrongType
	EmptyStack
	Leftover
	NoEntry
	BadAssignment
	BadFormat // of format.name$ or change.case$

	// Data that a built-in cannot take.
	BadName
	NoSuchName
	BadCharacter // for chr.to.int$ or int.to.chr$
	Unbalanced
	Truncated

	StyleWarning // from warning$
	Printed      // from top$ or stack$
	LimitExceeded
)

// IsStyleFault reports whether the kind is a bug in a running style, whatever
// the data that triggered it.
func (k Kind) IsStyleFault() bool { return WrongType <= k && k <= BadFormat }

// A Message is something that BibTeX prints.
type Message struct {
	Kind     Kind
	Severity Severity
	// Text says precisely what happened, in one line that names no place. For a
	// StyleWarning or what is Printed it is the style's text.
	Text string
	// Entry is the key of the entry concerned, if any.
	Entry string
	// Field names the field concerned, if any: the absent one for a WrongType.
	Field string
	// Place is in a database or an .aux file. For a running style it is the key
	// of the current entry.
	Place Place
	// Token is the span in the style, and zero if the style is not concerned.
	Token syntax.Span
	// Chain leads from Token out to the command, if the style was running.
	Chain []Frame

	wording  string // what BibTeX prints in place of Text
	layout   layout
	file     string // the file and line that BibTeX names
	line     int
	excerpt  excerpt
	skipping string // "command" or "entry", if BibTeX skips the rest of one
	inEntry  bool   // whether the style was running for an entry
	logOnly  bool   // whether it is kept off the terminal
}

// A Frame is a token that is running, in its function or command.
type Frame struct {
	Function string
	Token    syntax.Span
}

// A layout is what BibTeX prints after a message's sentence.
type layout uint8

const (
	bare      layout = iota
	atLine           // the file and line
	atExcerpt        // and the line's text, broken where reading stopped
	executing        // the entry, and the line of the command
)

// An excerpt is a line of input, split at the place of a fault.
type excerpt struct{ before, after string }

// Error returns the message's Text, with the entry and the function.
func (m *Message) Error() string {
	text := m.Text
	if len(m.Chain) > 0 && m.Kind != LimitExceeded {
		text += " in " + m.Chain[0].Function
	}
	if m.inEntry {
		text += " for entry " + m.Entry
	}
	return text
}

// BibTeX returns the lines that BibTeX prints for the message.
func (m *Message) BibTeX() string {
	var b strings.Builder
	b.WriteString(m.wording)
	if m.layout == executing {
		if m.inEntry {
			b.WriteString(" for entry " + m.Entry)
		}
		b.WriteString("\nwhile executing")
	}
	if m.layout != bare {
		if m.Severity >= Error {
			b.WriteByte('-')
		}
		b.WriteString("--line " + strconv.Itoa(m.line) + " of file " + m.file)
	}
	b.WriteByte('\n')
	if m.layout == atExcerpt {
		m.excerpt.print(&b)
	}
	if m.skipping != "" {
		b.WriteString("I'm skipping whatever remains of this " + m.skipping + "\n")
	}
	if m.Kind == Truncated {
		b.WriteString("*Please notify the bibstyle designer*\n")
	}
	return b.String()
}

func (e excerpt) print(b *strings.Builder) {
	before, after := strings.ReplaceAll(e.before, "\t", " "), strings.ReplaceAll(e.after, "\t", " ")
	b.WriteString(" : " + before + "\n : " + strings.Repeat(" ", len(before)) + after + "\n")
	if strings.Trim(before, " ") == "" {
		b.WriteString("(Error may have been on previous line)\n")
	}
}

// code quotes a piece of input for [Message.Text].
func code(text string) string { return "`" + abridge(text) + "`" }

func abridge(text string) string {
	const most = 60
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "…"
}
