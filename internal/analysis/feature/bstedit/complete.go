package bstedit

import (
	"slices"
	"strings"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/syntax/scan"
	"bibls/internal/vm/builtin"
	"bibls/syntax"
	"bibls/syntax/bst"
)

func (s *style) complete() ide.Completions {
	if _, inComment := s.commentAt(s.cursor); inComment {
		return ide.Completions{}
	}
	word := s.wordAtCursor()
	items := s.completions(word)
	for i := range items {
		items[i].Replace = word
	}
	return ide.Completions{Items: items}
}

// wordAtCursor returns the name that a completion replaces, without its quote.
func (s *style) wordAtCursor() syntax.Span {
	line := s.lineAround(s.cursor)
	text := s.text.Slice(line)
	inName := func(i int) bool { return 0 <= i && i < len(text) && (scan.IsIdentifier(text[i]) || text[i] == '=') }
	word := syntax.Span{Start: s.cursor, End: s.cursor}.Shift(-line.Start)
	for inName(word.Start - 1) {
		word.Start--
	}
	// In front of a word, the user is adding one, not changing it.
	for word.Len() > 0 && inName(word.End) {
		word.End++
	}
	return word.Shift(line.Start)
}

// completions returns the completions that suit the part of the command that the cursor is in.
func (s *style) completions(word syntax.Span) []ide.Completion {
	i := s.itemAtCursor()
	if i < 0 {
		return s.commands(0, true)
	}
	item := s.File.Item(i)
	at := s.cursor - s.File.Start(i)
	group := slices.IndexFunc(item.Groups, func(g bst.Token) bool { return insideBraces(g.Span, g.Unclosed, at) })
	switch {
	case !isCommand(item):
		return s.commands(i, true)
	case item.Keyword.Touches(at):
		return s.commands(i, len(item.Groups) == 0)
	case group < 0 || item.Kind == bst.Macro:
		return nil
	case item.Kind == bst.Function && group == 1:
		return s.inBody(i, word)
	case item.Kind == bst.Function:
		return s.functionNames(i)
	case item.Kind == bst.Entry && group == 0:
		return s.fieldNames()
	case item.Kind == bst.Entry || item.Kind == bst.Integers || item.Kind == bst.Strings:
		return s.undefinedNames(ide.KindVariable, (*bstscope.Node).IsAssigned)
	}
	return s.runnable(i)
}

// insideBraces reports whether an offset lies between the braces of a block.
func insideBraces(block syntax.Span, unclosed bool, offset int) bool {
	return block.Start < offset && (offset < block.End || offset == block.End && unclosed)
}

var commandSnippets = map[string]string{
	"ENTRY":    "ENTRY\n\t{ ${1:author title year} }\n\t{ $2 }\n\t{ $3 }",
	"INTEGERS": "INTEGERS { $1 }",
	"STRINGS":  "STRINGS { $1 }",
	"MACRO":    `MACRO {${1:name}} {"${2:text}"}`,
	"FUNCTION": "FUNCTION {${1:name}}\n{ $0\n}",
	"EXECUTE":  "EXECUTE {$1}",
	"ITERATE":  "ITERATE {$1}",
	"REVERSE":  "REVERSE {$1}",
}

// commands proposes the commands that BibTeX allows in place of the item with the index at.
func (s *style) commands(at int, withArguments bool) []ide.Completion {
	hasEntry := false
	for i, item := range s.File.All() {
		hasEntry = hasEntry || i != at && item.Kind == bst.Entry
	}
	hasRead := s.Read < s.File.Len() && s.Read != at
	beforeRead, afterRead := hasRead && at < s.Read, hasRead && at > s.Read
	refused := map[string]bool{
		"ENTRY": hasEntry || afterRead, "MACRO": afterRead, "READ": hasRead,
		"EXECUTE": beforeRead, "ITERATE": beforeRead, "REVERSE": beforeRead, "SORT": beforeRead,
	}
	var items []ide.Completion
	for _, c := range builtin.Commands {
		if refused[c.Name] {
			continue
		}
		item := ide.Completion{Label: c.Name, Kind: ide.KindKeyword, Detail: c.Usage(), Doc: ide.Doc{}.Prose(c.Doc().Summary)}
		if withArguments {
			item.Snippet = commandSnippets[c.Name]
		}
		items = append(items, item)
	}
	return items
}

// functionNames proposes the functions that the style still lacks.
func (s *style) functionNames(item int) []ide.Completion {
	items := s.undefinedNames(ide.KindFunction, func(use *bstscope.Node) bool {
		return !use.IsAssigned() && use.Span.Start >= s.itemSpan(item).End
	})
	if item < s.Read {
		for _, t := range schema.Standard().Types() {
			entryType := ide.Completion{Label: t.Name, Kind: ide.KindType, Detail: "entry type", Doc: ide.Doc{}.Prose(t.Doc)}
			items = s.appendUndeclared(items, entryType)
		}
	}
	defaultType := ide.Completion{Label: bstscope.DefaultType, Kind: ide.KindType, Detail: "for entries of any other type"}
	return s.appendUndeclared(items, defaultType)
}

// fieldNames proposes the fields that the style uses or that are common, and that it has not declared.
func (s *style) fieldNames() []ide.Completion {
	items := s.undefinedNames(ide.KindField, func(use *bstscope.Node) bool { return use.Kind == bst.Name && use.In != nil })
	for _, f := range slices.Concat(schema.Standard().Fields(), schema.Customary().Fields()) {
		items = s.appendUndeclared(items, ide.Completion{Label: f.Name, Kind: ide.KindField, Detail: "field", Doc: ide.Doc{}.Prose(f.Doc)})
	}
	return items
}

// undefinedNames proposes the names that are used in a certain way but declared nowhere.
func (s *style) undefinedNames(kind ide.Kind, fits func(use *bstscope.Node) bool) []ide.Completion {
	const most = 100 // appendUndeclared is quadratic, and a broken style can have thousands
	var items []ide.Completion
	for _, use := range s.Unresolved {
		if len(items) < most && isName(use.Text) && fits(use) {
			items = s.appendUndeclared(items, ide.Completion{Label: use.Text, Kind: kind, Detail: "used but not declared"})
		}
	}
	return items
}

// appendUndeclared adds a completion, unless it is in the list or the style declares
// its name. The declaration that is being typed does not count.
func (s *style) appendUndeclared(items []ide.Completion, item ide.Completion) []ide.Completion {
	symbol := s.Lookup(item.Label)
	isDeclared := symbol != nil && (symbol.Predefined() || !symbol.Span.Touches(s.cursor))
	isListed := func(other ide.Completion) bool { return strings.EqualFold(other.Label, item.Label) }
	if isDeclared || slices.ContainsFunc(items, isListed) {
		return items
	}
	return append(items, item)
}
