package ide

import (
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/source"
	"bibls/syntax"
)

// A Hover explains a span.
type Hover struct {
	Span syntax.Span
	Doc  Doc
}

// A Kind says what a symbol or a completion is; editors choose its icon by it.
type Kind uint8

// The kinds.
const (
	KindText     Kind = iota // a value: an author, a journal
	KindEntry                // an entry, or its key
	KindType                 // an entry type
	KindField                // a field
	KindString               // a @string or a MACRO
	KindFunction             // a function of a style
	KindBuiltin              // a built-in function
	KindVariable             // a variable
	KindKeyword              // a command, @string, @preamble
	KindSnippet              // a template
)

// Completions are offered in the order of Items.
type Completions struct {
	Items []Completion
	// Incomplete makes the editor ask again as the user types on.
	Incomplete bool
}

// A Completion is one proposal.
type Completion struct {
	Label  string
	Kind   Kind
	Detail string
	Doc    Doc
	// Replace is the text to replace. It holds the cursor and lies on one line.
	Replace syntax.Span
	// Text is what to insert, if not Label. Snippet takes its place where the editor has snippets.
	Text, Snippet string
	// Filter is what the editor matches the typed text against, if not Label.
	Filter string
}

var snippetEscapes = strings.NewReplacer(`\`, `\\`, `$`, `\$`, `}`, `\}`)

// EscapeSnippet makes text stand for itself in a snippet.
func EscapeSnippet(text string) string { return snippetEscapes.Replace(text) }

// A Signature describes the operands of a call.
type Signature struct {
	Label string
	Doc   Doc
	// Parameters are spans of Label, and Active is an index of them.
	Parameters []syntax.Span
	Active     int
}

// An Occurrence is one mention of a name.
type Occurrence struct {
	Location source.Location
	Role     Role
}

// A Role says what a mention does.
type Role uint8

// The roles.
const (
	Use Role = iota
	Assignment
	Declaration
)

// A Symbol is a named part of the request's file.
type Symbol struct {
	Name, Detail string
	Kind         Kind
	// Span holds all of it, and NameSpan the part to select.
	Span, NameSpan syntax.Span
	Children       []Symbol
}

// A Call links two functions. Sites are in the calling one.
type Call struct {
	Other Symbol
	Sites []syntax.Span
}

// A Fold is a span that can be hidden. Those within one line are dropped.
type Fold struct {
	Span    syntax.Span
	Comment bool
}

// A Token is a span to colour. It may run over several lines.
type Token struct {
	Span      syntax.Span
	Type      TokenType
	Modifiers TokenModifiers
}

// A TokenType says what a token is.
type TokenType uint8

// The token types.
const (
	TokenKeyword TokenType = iota
	TokenEntryType
	TokenKey
	TokenField
	TokenMacro
	TokenFunction
	TokenVariable
	TokenOperator
	TokenString
	TokenNumber
	TokenComment
)

// TokenModifiers is a set of further facts about a token.
type TokenModifiers uint8

// The token modifiers.
const (
	Declared TokenModifiers = 1 << iota
	ReadOnly
	BuiltIn
	Modified
)

// A Link leads to a URL or, if that is empty, to the file at Path.
type Link struct {
	Span      syntax.Span
	URL, Path string
	Tooltip   string
}

// A Hint is a label that the editor shows at an offset, after a gap.
type Hint struct {
	Offset  int
	Label   string
	Tooltip string
}

// A Refactoring is a change that no finding calls for.
type Refactoring struct {
	Title   string
	Kind    RefactoringKind
	Changes []source.Change
}

// A RefactoringKind groups refactorings in menus.
type RefactoringKind uint8

// The kinds of refactoring.
const (
	Rewrite RefactoringKind = iota
	Extract
	Inline
	// ToggleComment is for a key binding. It applies everywhere, so it is sent only when asked for.
	ToggleComment
)

// A Lens is a command shown above a span.
type Lens struct {
	Span    syntax.Span
	Title   string
	Command diag.Command
}
