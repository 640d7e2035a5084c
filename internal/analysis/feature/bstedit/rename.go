package bstedit

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bst"
)

func prepareRename(_ context.Context, r ide.Request) (*syntax.Span, error) {
	s := styleOf(r)
	symbol, span := s.SymbolAt(s.cursor)
	if symbol == nil {
		return nil, nil
	}
	if err := s.checkRenamable(symbol); err != nil {
		return nil, err
	}
	return &span, nil
}

// rename refuses any renaming that could change what the style does.
func rename(_ context.Context, r ide.Request, newName string) ([]source.Change, error) {
	s := styleOf(r)
	symbol, _ := s.SymbolAt(s.cursor)
	if symbol == nil {
		return nil, errors.New("there is no declared name here to rename")
	}
	if err := s.checkRenamable(symbol); err != nil {
		return nil, err
	}
	if err := s.checkNewName(symbol, newName); err != nil {
		return nil, err
	}
	edits := []syntax.Edit{{Span: symbol.Span, New: newName}}
	for _, use := range symbol.Uses {
		edits = append(edits, syntax.Edit{Span: use.NameSpan(), New: newName})
	}
	slices.SortFunc(edits, func(a, b syntax.Edit) int { return a.Span.Start - b.Span.Start })
	return []source.Change{{File: s.source, Edits: edits}}, nil
}

func (s *style) checkRenamable(symbol *bstscope.Symbol) error {
	name := symbol.Name
	switch {
	case symbol.Predefined():
		return fmt.Errorf("%s is built into BibTeX", name)
	case symbol.Clash != nil:
		return nil // BibTeX refuses this declaration, and a new name fixes that
	case symbol.Kind == bstscope.Field:
		return fmt.Errorf("%s is a field: databases use this name, and the style would no longer find their values", name)
	case symbol.Kind == bstscope.Macro:
		return fmt.Errorf("%s is a macro: databases use this name, and it would be undefined for them", name)
	case symbol.EntryType:
		return fmt.Errorf("call.type$ finds this function by its name: it would no longer format @%s entries", name)
	case formatsEntries(symbol):
		return fmt.Errorf("call.type$ finds %s by its name, for entries of an unknown type", name)
	}
	if offset, ok := s.hiddenMention(symbol); ok {
		return fmt.Errorf("mend the syntax error on line %d first: it may hide a use of %s", s.lineOf(offset), name)
	}
	return nil
}

// hiddenMention returns the offset of a syntax error that may hide an occurrence of the symbol:
// the error stands before the declaration, or has made the name part of a string or of junk.
func (s *style) hiddenMention(symbol *bstscope.Symbol) (offset int, ok bool) {
	isSeparator := func(r rune) bool { return r < utf8.RuneSelf && !scan.IsIdentifier(byte(r)) }
	mentions := func(text string) bool {
		return slices.Contains(strings.FieldsFunc(scan.Lower(text), isSeparator), symbol.Name)
	}
	for i, item := range s.File.All() {
		if item.Err == nil {
			continue
		}
		offset = s.File.Start(i) + item.Err.Span.Start
		beforeDeclaration := i == symbol.Item && offset <= symbol.Span.Start
		if beforeDeclaration || item.Kind == bst.Junk && mentions(item.Text) {
			return offset, true
		}
		for token := range tokensOf(item) {
			if (token.Kind == bst.Invalid || token.Kind == bst.String) && mentions(token.Text) {
				return offset, true
			}
		}
	}
	return 0, false
}

// isName reports whether BibTeX reads the whole text as one name.
func isName(text string) bool { return text != "" && scan.Identifier(text, 0) == len(text) }

func (s *style) checkNewName(symbol *bstscope.Symbol, newName string) error {
	if !isName(newName) {
		const rule = `it cannot be empty, start with a digit, or hold white space or any of " # % ' ( ) , = { }`
		return fmt.Errorf("%q is not a name: %s", newName, rule)
	}
	lower := scan.Lower(newName)
	other := s.Lookup(newName)
	if symbol.Kind == bstscope.Macro {
		other = s.LookupMacro(newName)
	}
	switch {
	case other == symbol:
		return nil
	case other != nil && other.Predefined():
		return fmt.Errorf("%s is built into BibTeX", newName)
	case other != nil:
		return fmt.Errorf("%s is already the name of the %s on line %d", newName, other.Kind, s.lineOf(other.Span.Start))
	case symbol.Clash != nil:
		return nil
	case symbol.Kind == bstscope.Function && lower == bstscope.DefaultType:
		return errors.New("call.type$ would run a function named default.type for entries of an unknown type")
	case symbol.Kind == bstscope.Function && symbol.Item < s.Read && isKnownType(lower):
		return fmt.Errorf("call.type$ would run a function named %s for every @%s entry", newName, lower)
	}
	for _, use := range s.Unresolved {
		if use.Text == lower {
			line := s.lineOf(use.Span.Start)
			return fmt.Errorf("line %d already uses the undefined name %s, which would come to mean %s", line, newName, symbol.Name)
		}
	}
	return nil
}

func isKnownType(name string) bool {
	return schema.Standard().Type(name) != nil || schema.Biblatex().Type(name) != nil
}
