package bstedit

import (
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/reference"
	"bibls/internal/syntax/markdown"
	"bibls/internal/vm/builtin"
	"bibls/syntax"
	"bibls/syntax/bst"
)

func (s *style) hover() *ide.Hover {
	span, doc := s.explainCursor()
	if doc.Plain == "" {
		return nil
	}
	return &ide.Hover{Span: span, Doc: doc}
}

// explainCursor returns the span and the text of the hover. The text is empty if there is none.
func (s *style) explainCursor() (syntax.Span, ide.Doc) {
	node := s.NodeAt(s.cursor)
	symbol, name := s.SymbolAt(s.cursor)
	switch {
	case symbol != nil:
		if node != nil {
			name = node.Span // with its quote
		}
		lead, body := s.explainSymbol(symbol)
		return name, lead.Add(s.stackDoc(node)).Add(body)
	case node == nil:
		return s.explainKeyword()
	case node.Kind == bst.Block:
		return s.explainBrace(node)
	case node.Kind == bst.String:
		return node.Span, s.explainString(node).Add(s.stackDoc(node))
	}
	return node.Span, s.stackDoc(node)
}

func (s *style) explainKeyword() (syntax.Span, ide.Doc) {
	if i := s.itemAtCursor(); i >= 0 {
		item := s.File.Item(i)
		keyword := item.Keyword.Shift(s.File.Start(i))
		if command := builtin.LookupCommand(item.Kind.String()); command != nil && keyword.Touches(s.cursor) {
			article := reference.Command(command)
			return keyword, article.Lead().Add(article.Body())
		}
	}
	return syntax.Span{}, ide.Doc{}
}

// explainBrace shows, on either brace, the stacks with which a block starts and ends.
func (s *style) explainBrace(block *bstscope.Node) (syntax.Span, ide.Doc) {
	onBrace := s.cursor == block.Span.Start || s.cursor == block.Span.End-1 && !block.Unclosed
	start, ok := s.inferred.StackAt(block.Span.Start + 1)
	if !onBrace || !ok {
		return syntax.Span{}, ide.Doc{}
	}
	end := start
	if len(block.Body) > 0 {
		end = s.inferred.After(&block.Body[len(block.Body)-1])
	}
	return syntax.Span{Start: s.cursor, End: s.cursor + 1},
		ide.Doc{}.Code("text", "block starts with  "+stackText(start)+"\nblock ends with    "+stackText(end))
}

// explainSymbol returns the few lines that say what a name is, and all the rest.
func (s *style) explainSymbol(symbol *bstscope.Symbol) (lead, body ide.Doc) {
	if article, ok := referenceArticle(symbol); ok {
		return article.Lead(), article.Body()
	}
	name := s.spelling(symbol)
	switch symbol.Kind {
	case bstscope.Macro:
		lead = lead.Code("bst", fmt.Sprintf("MACRO {%s} {%s}", name, s.detail(symbol)))
		body = body.Prose("An abbreviation for databases. A `@string` of the same name overrides it.")
	case bstscope.Function:
		lead = lead.Code("bst", name+" "+s.detail(symbol))
		body = s.explainFunction(symbol)
	default:
		lead = lead.Code("bst", fmt.Sprintf("%s ( -- %s )", name, symbol.Kind.Type()))
		body = s.explainData(symbol)
	}
	return lead.Add(s.docComment(symbol)), body
}

// referenceArticle returns the reference text on a built-in function or variable.
func referenceArticle(symbol *bstscope.Symbol) (article reference.Article, ok bool) {
	switch {
	case symbol.Builtin != nil:
		return reference.Function(symbol.Builtin), true
	case symbol.Predefined():
		return reference.Variable(builtin.LookupVariable(symbol.Name)), true
	}
	return reference.Article{}, false
}

// explainFunction says when a function runs, and what it and its callees read and assign.
func (s *style) explainFunction(f *bstscope.Symbol) ide.Doc {
	var doc ide.Doc
	if f.Body == nil {
		return doc
	}
	switch {
	case f.EntryType:
		doc = doc.Prose("`call.type$` runs it for " + markdown.Code("@"+f.Name) + " entries.")
	case formatsEntries(f):
		doc = doc.Prose("`call.type$` runs it for entries of a type that the style does not define.")
	}
	reached := s.Reach(f)
	isAssignedHere := func(variable *bstscope.Symbol) bool {
		return slices.ContainsFunc(variable.Uses, func(use *bstscope.Node) bool {
			return use.IsAssigned() && (use.In == f || slices.Contains(reached, use.In))
		})
	}
	var fields, variables []string
	for _, symbol := range reached {
		if symbol.Kind == bstscope.Field {
			fields = append(fields, symbol.Name)
		} else if symbol.Kind.IsVariable() && isAssignedHere(symbol) {
			variables = append(variables, symbol.Name)
		}
	}
	return doc.Add(effectNote(f, s.inferred.Effect(f))).Add(nameList("Reads the fields", fields)).Add(nameList("Assigns", variables))
}

// effectNote says why a function has no single known effect, if that is so.
func effectNote(f *bstscope.Symbol, effect infer.Effect) ide.Doc {
	switch {
	case effect.Unknown != "":
		return ide.Doc{}.Text("The effect cannot be known in full: " + f.Name + " " + strings.ReplaceAll(effect.Unknown, "`", "") + ".")
	case len(effect.Others) > 0:
		return ide.Doc{}.Text("How many values it leaves depends on a condition.")
	}
	return ide.Doc{}
}

var dataKinds = map[bstscope.Kind]string{
	bstscope.Field:         "A field: a string, or a missing value if the entry lacks it.",
	bstscope.EntryInteger:  "An integer variable that each entry has of its own.",
	bstscope.EntryString:   "A string variable that each entry has of its own.",
	bstscope.GlobalInteger: "A global integer variable.",
	bstscope.GlobalString:  "A global string variable.",
}

// explainData describes a field or a variable, and lists the functions that use it.
func (s *style) explainData(symbol *bstscope.Symbol) ide.Doc {
	doc := ide.Doc{}.Prose(dataKinds[symbol.Kind])
	if known := schema.Describe(symbol.Name); known != nil && symbol.Kind == bstscope.Field {
		doc = doc.Prose(known.Doc)
	}
	var readers, writers []string
	for _, use := range symbol.Uses {
		switch {
		case use.In == nil || use.In.Name == "":
		case use.IsAssigned():
			writers = append(writers, use.In.Name)
		default:
			readers = append(readers, use.In.Name)
		}
	}
	return doc.Add(nameList("Assigned in", writers)).Add(nameList("Read in", readers))
}

// nameList returns a paragraph that lists names in order, each once, or nothing if there are none.
func nameList(label string, names []string) ide.Doc {
	const most = 40 // so that the hover stays short
	slices.Sort(names)
	names = slices.Compact(names)
	if len(names) == 0 {
		return ide.Doc{}
	}
	var shown []string
	for _, name := range names[:min(len(names), most)] {
		shown = append(shown, markdown.Code(name))
	}
	list := strings.Join(shown, ", ")
	if len(names) > most {
		list += fmt.Sprintf(" and %d more", len(names)-most)
	}
	return ide.Doc{}.Prose(label + ": " + list + ".")
}
