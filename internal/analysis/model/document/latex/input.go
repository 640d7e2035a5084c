package latex

import (
	"slices"

	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/tex"
)

// An input is a file or a list of tokens that is being read. No argument reaches beyond its end.
type input struct {
	pending []token   // read before the lexer's, the last first
	lexer   tex.Lexer // has no source for a list
	// file is set for one of the document's sources.
	file *source.File
	// reached is the end of the furthest token, so that reading one again earns no steps.
	reached int32
	// unbalanced is set once a group has run to the end of the file.
	unbalanced bool
	// searchedToEnd is set once a branch has done so.
	searchedToEnd bool
}

// lexer returns the file's lexer if the next token comes from it, or else nil.
func (r *reader) lexer() *tex.Lexer {
	if len(r.input.pending) > 0 || r.input.lexer.Source == "" {
		return nil
	}
	r.input.lexer.Categories = r.categoriesInForce()
	return &r.input.lexer
}

// nextOrMark returns the next token, which may be the mark of an empty argument.
func (r *reader) nextOrMark() token {
	if r.budget < 0 {
		return endOfInput
	}
	if lexer := r.lexer(); lexer != nil {
		t := r.token(lexer.Next(), r.input.file)
		t.direct = true
		if t.end > r.input.reached {
			r.input.reached = t.end
			r.budget += stepsPerToken
		}
		return t
	}
	last := len(r.input.pending) - 1
	if last < 0 {
		return endOfInput
	}
	t := r.input.pending[last]
	r.input.pending = r.input.pending[:last]
	return t
}

func (r *reader) next() token {
	for {
		t := r.nextOrMark()
		if t.category != tex.Ignored {
			return t
		}
	}
}

func (r *reader) nextNonSpace() token {
	for {
		t := r.next()
		if t.category != tex.Space {
			return t
		}
	}
}

// push puts tokens before all others.
func (r *reader) push(tokens ...token) {
	r.spend(1 + len(tokens)/tokensPerStep)
	r.input.pending = slices.Grow(r.input.pending, len(tokens))
	for _, t := range slices.Backward(tokens) {
		if t.category != tex.EndOfInput {
			r.input.pending = append(r.input.pending, t)
		}
	}
}

// peek drops spaces, and returns the token after them. It leaves that in the
// file, where a change of categories may yet apply to it.
func (r *reader) peek() token {
	for {
		lexer := r.lexer()
		before := r.input.lexer
		t := r.nextOrMark()
		switch {
		case t.category == tex.Space, t.category == tex.Ignored:
			continue
		case lexer != nil:
			*lexer = before
		default:
			r.push(t)
		}
		return t
	}
}

// accept moves past a character if it comes next.
func (r *reader) accept(char rune) bool {
	found := r.peek().is(char)
	if found {
		r.next()
	}
	return found
}

// argument reads a token, or a group without its braces.
func (r *reader) argument() []token {
	switch t := r.nextNonSpace(); t.category {
	case tex.BeginGroup:
		return r.restOfGroup(t)
	case tex.EndGroup, tex.EndOfInput:
		r.push(t)
		return nil
	default:
		return []token{t}
	}
}

// skipArguments is like so many calls of argument, but makes no tokens where it can.
func (r *reader) skipArguments(count int) {
	for range count {
		if r.peek().category != tex.BeginGroup || r.lexer() == nil {
			r.argument()
			continue
		}
		r.next()
		r.skipGroup(r.lexer())
	}
}

// skipGroup moves a lexer past the end of the open group, if it has one.
func (r *reader) skipGroup(lexer *tex.Lexer) bool {
	whole := lexer.Source
	if r.input.unbalanced { // a text full of open braces must not be searched to its end for each
		lexer.Source = whole[:min(len(whole), lexer.Offset+maxOpenArgument)]
	}
	closed := lexer.SkipGroup()
	lexer.Source = whole
	r.input.unbalanced = r.input.unbalanced || !closed
	return closed
}

// restOfGroup reads up to the brace that matches open.
func (r *reader) restOfGroup(open token) []token {
	if lexer := r.lexer(); lexer != nil && r.input.file != nil && !r.skipGroup(new(*lexer)) {
		return r.halfTypedList(lexer)
	}
	if tokens := r.pendingGroup(); len(tokens) > 0 {
		return tokens
	}
	tokens := r.scratch[:0]
	for depth := 1; ; {
		t := r.nextOrMark()
		depth += t.category.Nesting()
		if depth > 0 && t.category != tex.EndOfInput {
			tokens = append(tokens, t)
			continue
		}
		if len(tokens) == 0 && open.direct && open.file != nil {
			return []token{mark(open.file, int(open.end))}
		}
		r.scratch = tokens
		return slices.Clone(tokens)
	}
}

// pendingGroup reads the rest of a group in one step, if it ends among the pending tokens and is not empty. Otherwise it reads nothing.
func (r *reader) pendingGroup() []token {
	pending := r.input.pending
	end, depth := len(pending), 1
	for end > 0 && depth > 0 {
		end--
		depth += pending[end].category.Nesting()
	}
	if depth > 0 || end == len(pending)-1 || r.budget < 0 {
		return nil
	}
	tokens := slices.Clone(pending[end+1:])
	slices.Reverse(tokens)
	r.input.pending = pending[:end]
	return tokens
}

// mark returns the token that stands for a place where keys may be typed.
func mark(file *source.File, offset int) token {
	return token{category: tex.Ignored, file: file, start: int32(offset), end: int32(offset)}
}

// halfTypedList reads an argument without a closing brace, as far as it looks like a list of keys.
func (r *reader) halfTypedList(lexer *tex.Lexer) []token {
	list := *lexer
	lexer.Offset = tex.OpenListEnd(lexer.Source, lexer.Offset)
	list.Source = list.Source[:lexer.Offset]
	return append(r.lexAll(list, r.input.file), mark(r.input.file, lexer.Offset))
}

// until reads up to a delimiter outside braces, and past it. If there is none, it reads nothing.
func (r *reader) until(delimiter ...token) ([]token, bool) {
	before := r.input.lexer
	var tokens []token
	pending, depth := 0, 0 // pending counts the tokens that did not come from the file
	limit := maxDelimitedArgument
	if r.origin.owner == installation { // there a missing delimiter shows that a macro was misread, which is common
		limit = maxInstalledArgument
	}
	for depth >= 0 && r.input.lexer.Offset-before.Offset < limit {
		if len(r.input.pending) > 0 {
			pending++
		}
		t := r.nextOrMark()
		if t.category == tex.EndOfInput {
			break
		}
		tokens = append(tokens, t)
		start := len(tokens) - len(delimiter)
		if depth == 0 && start >= 0 && sameTokens(tokens[start:], delimiter) {
			return unbraced(tokens[:start]), true
		}
		depth += t.category.Nesting()
	}
	r.input.lexer = before
	r.push(tokens[:min(pending, len(tokens))]...)
	r.spend(len(tokens) / 2)
	return nil, false
}

// enclosed reads an argument between two characters, if one comes next.
func (r *reader) enclosed(opener, closer rune) ([]token, bool) {
	if !r.accept(opener) {
		return nil, false
	}
	return r.until(token{category: tex.Other, char: closer})
}

func (r *reader) optional() ([]token, bool) { return r.enclosed('[', ']') }

// optionalText reads an optional argument and expands it.
func (r *reader) optionalText(fallback string) string {
	if tokens, ok := r.optional(); ok {
		return spell(trim(r.expanded(tokens)))
	}
	return fallback
}

// text reads an argument and expands it.
func (r *reader) text() string { return spell(trim(r.expanded(r.argument()))) }

// target reads the command that is about to be defined, with or without braces.
// For anything else, such as an active character, it returns a symbol that is never used.
func (r *reader) target() *symbol {
	tokens := trim(r.argument())
	if len(tokens) > 1 && r.meaningOf(tokens[0]).is("csname") {
		tokens = r.expandedOnce(tokens)
	}
	if len(tokens) != 1 || tokens[0].symbol == nil {
		return r.symbol("no command")
	}
	return tokens[0].symbol
}

// within makes tokens the whole input while read runs.
func (r *reader) within(tokens []token, read func()) {
	if r.depth >= maxDepth {
		r.giveUp()
		return
	}
	outer := r.input
	r.input = input{pending: r.takeSpare()}
	r.depth++
	r.push(tokens...)
	read()
	r.depth--
	r.spareStacks = append(r.spareStacks, r.input.pending[:0])
	r.input = outer
}
