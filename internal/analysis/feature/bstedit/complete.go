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
	items := s.proposals(word)
	for i := range items {
		items[i].Replace = word
	}
	return ide.Completions{Items: items}
}

// wordAtCursor returns the name that a completion replaces, without its quote.
func (s *style) wordAtCursor() syntax.Span {
	line := s.text.Line(s.text.LineAt(s.cursor))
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

func (s *style) proposals(word syntax.Span) []ide.Completion {
	i := s.itemAtCursor()
	if i < 0 {
		return s.commands(0, true)
	}
	item, at := s.File.Item(i), s.cursor-s.File.Start(i)
	group := slices.IndexFunc(item.Groups, func(g bst.Token) bool {
		return g.Span.Start < at && (at < g.Span.End || at == g.Span.End && g.Unclosed)
	})
	switch {
	case item.Kind < bst.Entry:
		return s.commands(i, true)
	case item.Keyword.Touches(at):
		return s.commands(i, len(item.Groups) == 0)
	case group < 0 || item.Kind == bst.Macro:
		return nil
	case item.Kind == bst.Function && group == 1:
		return s.code(i, word)
	case item.Kind == bst.Function:
		return s.functionNames(i)
	case item.Kind == bst.Entry && group == 0:
		return s.fieldNames()
	case item.Kind == bst.Entry || item.Kind == bst.Integers || item.Kind == bst.Strings:
		return s.undefinedNames(ide.KindVariable, isAssigned)
	}
	return s.runnable(i)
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

// commands proposes those that BibTeX allows at an item.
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
		return !isAssigned(use) && use.Span.Start >= s.itemSpan(item).End
	})
	if item < s.Read {
		for _, t := range schema.Standard().Types() {
			items = s.appendUndeclared(items, ide.Completion{Label: t.Name, Kind: ide.KindType, Detail: "entry type", Doc: ide.Doc{}.Prose(t.Doc)})
		}
	}
	return s.appendUndeclared(items, ide.Completion{Label: bstscope.DefaultType, Kind: ide.KindType, Detail: "for entries of any other type"})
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
	const most = 100
	var items []ide.Completion
	for _, use := range s.Unresolved {
		if len(items) < most && use.Text != "" && scan.Identifier(use.Text, 0) == len(use.Text) && fits(use) {
			items = s.appendUndeclared(items, ide.Completion{Label: use.Text, Kind: kind, Detail: "used but not declared"})
		}
	}
	return items
}

func (s *style) appendUndeclared(items []ide.Completion, item ide.Completion) []ide.Completion {
	symbol := s.Lookup(item.Label)
	isDeclared := symbol != nil && (symbol.Predefined() || !symbol.Span.Touches(s.cursor))
	if isDeclared || slices.ContainsFunc(items, func(other ide.Completion) bool { return strings.EqualFold(other.Label, item.Label) }) {
		return items
	}
	return append(items, item)
}
