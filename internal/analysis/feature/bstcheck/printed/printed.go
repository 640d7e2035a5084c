// Package printed finds the faults in what a style wrote, and the tokens that wrote them.
//
// It reads the output as TeX tokens, each with its origin. Nothing is expanded, so
// the argument of a command that it does not know may be anything, such as an
// address or a label, and is judged only where that does not matter. Text that
// comes from a field is never a fault in itself: the entries are made up.
package printed

import (
	"slices"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/witness"
	"bibls/internal/syntax/lazy"
	"bibls/internal/syntax/tex"
	"bibls/internal/vm"
	"bibls/syntax/bst"
)

// A Fault blames a token of the style for what it wrote for the entry with a key.
type Fault struct {
	At      *bstscope.Node
	Key     string
	Message string
	// Minor is set if it takes an unusual entry, or may be meant.
	Minor bool
	// Group, unless empty, is the same for the faults that have one cause.
	Group string
}

// An Output is the text of one run, divided by entry.
type Output struct {
	scope    *bstscope.Scope
	document *Document // nil if it is not known
	bbl      string
	// entries are in the order of the text. frame holds what EXECUTE wrote around them.
	entries []*entry
	frame   *entry
}

// An entry is all that was written for one key.
type entry struct {
	*witness.Status
	key    string
	tokens []token
	// label is the optional argument of \bibitem, with its brackets. body is what
	// follows the key, or else all the tokens. isItem is set if there is a \bibitem with a key.
	label, body []token
	isItem      bool
	// text is the body without the markup that prints nothing.
	text []token
}

// A token is a TeX token with the origin of its first byte.
type token struct {
	tex.Token
	origin     *vm.Origin // nil for a line end
	inArgument bool       // of a command that is not known
	inMath     bool
}

func (t token) is(char rune) bool { return t.Char == char && t.Category != tex.Command }

func (t token) isOfStyle() bool { return t.origin != nil && t.origin.Kind == vm.TokenOrigin }

func (t token) isOfField() bool { return t.origin != nil && t.origin.Kind == vm.FieldOrigin }

// referenceList matches output that is meant for LaTeX. Some styles write HTML, XML or a database.
var referenceList = lazy.Regexp(`\\bibitem|\\begin ?\{\w*bib`)

// Read divides the output of a run. The result is empty unless that is a reference list for LaTeX.
func Read(scope *bstscope.Scope, run *witness.Run, document *Document) *Output {
	o := &Output{scope: scope, document: document, bbl: run.BBL, frame: &entry{Status: run.Entries[""]}}
	if !referenceList().MatchString(run.BBL) {
		return o
	}
	lexer := tex.Lexer{Source: run.BBL, Categories: &tex.UsualCategories, PercentInURLs: true}
	runs, items := run.Runs, run.Items
	for t := lexer.Next(); t.Category != tex.EndOfInput; t = lexer.Next() {
		at := int(t.Start)
		for len(runs) > 0 && runs[0].Span.End <= at {
			runs = runs[1:]
		}
		for len(items) > 0 && items[0].Span.End <= at {
			items = items[1:]
		}
		next := token{Token: t}
		if len(runs) > 0 && runs[0].Span.Start <= at {
			next.origin = runs[0].Origin
		}
		e := o.frame
		if len(items) > 0 && items[0].Span.Start <= at {
			e = o.entry(items[0], run)
		}
		e.tokens = append(e.tokens, next)
	}
	for _, e := range o.entries {
		e.divide()
		e.text = visible(e.body)
	}
	return o
}

// entry returns the entry that an item belongs to, and adds it if it is new.
func (o *Output) entry(item vm.Item, run *witness.Run) *entry {
	for _, e := range slices.Backward(o.entries) {
		if e.key == item.Key {
			return e
		}
	}
	e := &entry{Status: run.Entries[item.Key], key: item.Key, tokens: make([]token, 0, item.Span.Len())}
	o.entries = append(o.entries, e)
	return e
}

// divide finds the label and the body.
func (e *entry) divide() {
	e.body = e.tokens
	start := slices.IndexFunc(e.tokens, func(t token) bool { return t.Name == "bibitem" })
	if start < 0 {
		return
	}
	rest := skipSpaces(e.tokens[start+1:])
	if len(rest) > 0 && rest[0].is('[') {
		e.label = rest[:groupEnd(rest)]
		rest = skipSpaces(rest[len(e.label):])
	}
	if len(rest) > 0 && rest[0].is('{') {
		e.isItem = true
		e.body = rest[groupEnd(rest):]
	}
}

func skipSpaces(tokens []token) []token {
	for len(tokens) > 0 && tokens[0].Category == tex.Space {
		tokens = tokens[1:]
	}
	return tokens
}

// groupEnd returns the length of the group or optional argument that tokens start with.
func groupEnd(tokens []token) int {
	closer, depth := '}', 0
	if tokens[0].is('[') {
		closer = ']'
	}
	for i, t := range tokens {
		depth += t.Category.Nesting()
		if depth == 0 && t.is(closer) {
			return i + 1
		}
	}
	return len(tokens)
}

// source returns the token of the style that pushed some text.
func (o *Output) source(t token) *bstscope.Node {
	return o.scope.NodeAt(t.origin.Chain[0].Token.Start)
}

// literal returns the string of the style that a token comes from, or "".
func (o *Output) literal(t token) string {
	if t.isOfStyle() && o.source(t).Kind == bst.String {
		return o.source(t).Text
	}
	return ""
}

func (o *Output) fault(e *entry, t token, message string) Fault {
	return Fault{At: o.source(t), Key: e.key, Message: message}
}
