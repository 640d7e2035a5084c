// Package bst parses BibTeX styles for tools that work on them while they are
// being written.
//
// A [File] is a flat list of items that cover the text: commands, the white space
// and comments between them, and text that is neither. Every span is relative to
// its item, so [File.Edit] parses only the damaged items and shares the others.
//
// A style that BibTeX accepts is read as BibTeX reads it. A broken item has one
// error, at the place to fix, and keeps the tokens that could be made out. It
// ends before the next line that starts with a command, so it hides nothing
// that follows. Blocks nest at most 200 deep.
//
// The parser is implemented in this package. It takes the lexical rules from
// bibls/internal/syntax/scan, and incremental parsing from bibls/internal/syntax/items.
package bst

import (
	"iter"

	"bibls/internal/syntax/items"
	"bibls/syntax"
)

// A File is the immutable syntax tree of a style.
type File struct{ list *items.List[*Item] }

// Parse parses a whole style. Errors are recorded in the items.
func Parse(text *syntax.Text) *File { return &File{items.Parse(text, parseItem)} }

// Edit returns the tree of the edited text. Items that the edit left alone are
// the same pointers in both trees.
func (f *File) Edit(e syntax.Edit) *File { return &File{f.list.Edit(e)} }

// Text returns the text that was parsed.
func (f *File) Text() *syntax.Text { return f.list.Text() }

// Len returns the number of items.
func (f *File) Len() int { return f.list.Len() }

// Item returns item i.
func (f *File) Item(i int) *Item { return f.list.Item(i) }

// Start returns the offset of item i, or the size of the text for i == Len().
func (f *File) Start(i int) int { return f.list.Start(i) }

// IndexAt returns the index of the item that holds the byte at offset: the last
// item at the end of the text, and -1 if the text is empty.
func (f *File) IndexAt(offset int) int { return f.list.IndexAt(offset) }

// All yields each item with its index.
func (f *File) All() iter.Seq2[int, *Item] { return f.list.All() }

// A Kind tells what an item is.
type Kind uint8

// The kinds of item. All from Entry on are commands.
const (
	Trivia Kind = iota // white space and comments
	Junk               // text that is no command; it always has an error
	Entry
	Integers
	Strings
	Macro
	Function
	Read
	Execute
	Iterate
	Reverse
	Sort
)

// String returns a command's name in upper case, or else "trivia" or "junk".
func (k Kind) String() string { return grammar[k].name }

// An Item is one top-level piece of a style. It must not be modified.
type Item struct {
	Kind Kind
	// Text is the item as written. The texts of all items make up the file.
	Text string
	// Keyword is the command's name as written.
	Keyword syntax.Span
	// Groups are the command's arguments, each a [Block]. A broken command may
	// have fewer than it should.
	Groups []Token
	// Comments run from their % to the end of the line.
	Comments []syntax.Span
	// Err is nil if the item is well-formed.
	Err *syntax.Error
}

// Name returns the name that a FUNCTION or MACRO defines, or that an EXECUTE,
// ITERATE or REVERSE runs. It returns nil if there is none.
func (it *Item) Name() *Token {
	if len(it.Groups) == 0 || grammar[it.Kind].arguments[0] != oneName {
		return nil
	}
	if names := it.Groups[0].Body; len(names) > 0 && names[0].Kind == Name {
		return &names[0]
	}
	return nil
}

// Body returns the body of a FUNCTION, or nil if there is none.
func (it *Item) Body() *Token {
	if it.Kind != Function || len(it.Groups) < 2 {
		return nil
	}
	return &it.Groups[1]
}

// A TokenKind tells what a token is.
type TokenKind uint8

// The kinds of token.
const (
	Name    TokenKind = iota // title
	Quoted                   // 'title
	Integer                  // #-1
	String                   // "text"
	Block                    // { tokens }
	Invalid                  // a malformed name or literal
)

// A Token is a word, a literal or a block of tokens.
type Token struct {
	Kind TokenKind
	// Unclosed is set for a block or string that lacks its closing delimiter.
	Unclosed bool
	// Span includes the token's quotes, # or braces.
	Span syntax.Span
	// Text excludes them. Names are in lower case, since BibTeX ignores case.
	Text string
	// Body holds the tokens of a block.
	Body []Token
}

// Walk yields the tokens inside a block at every depth, in the order of the text.
func (t *Token) Walk() iter.Seq[*Token] {
	return func(yield func(*Token) bool) { t.walk(yield) }
}

func (t *Token) walk(yield func(*Token) bool) bool {
	for i := range t.Body {
		if inner := &t.Body[i]; !yield(inner) || !inner.walk(yield) {
			return false
		}
	}
	return true
}
