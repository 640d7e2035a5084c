package bstcheck

import (
	"fmt"
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax"
)

// A style is one version of a .bst file with the analyses that rules share.
// Rules only read it.
type style struct {
	*infer.Result
	file      *source.File
	engine    workspace.Engine
	undefined []*undefinedUse
	unused    []*bstscope.Symbol
	stack     stackFaults
}

func analyze(file *source.File, e workspace.Engine) *style {
	s := &style{Result: infer.Of(file, e.Kind), file: file, engine: e}
	s.undefined = findUndefined(s.Scope)
	s.unused = findUnused(s.Scope, s.undefined)
	s.stack = findStackFaults(s.Result)
	return s
}

// keyword returns the span of a command's name.
func (s *style) keyword(item int) syntax.Span {
	return s.Scope.File.Item(item).Keyword.Shift(s.Scope.File.Start(item))
}

// line returns the number of the line that holds an offset, counting from 1.
func (s *style) line(offset int) int { return s.file.Text.LineAt(offset) + 1 }

// relate adds a related place to a finding, unless it has very many already.
func (s *style) relate(f *finding, span syntax.Span, format string, args ...any) {
	const maxRelated = 20
	if len(f.Related) < maxRelated {
		related := diag.Related{Location: source.Location{File: s.file, Span: span}, Message: fmt.Sprintf(format, args...)}
		f.Related = append(slices.Clip(f.Related), related) // copies of a finding share the array
	}
}

// A fixFunc works out the fixes for a finding when they are asked for, the
// likeliest first. It is the Detail of a diagnostic.
type fixFunc func() []diag.Fix

func (s *style) fix(title string, edits ...syntax.Edit) diag.Fix {
	return diag.Fix{Title: title, Changes: []source.Change{{File: s.file, Edits: edits}}}
}

// replace offers one fix, which puts text in place of a span.
func (s *style) replace(title string, span syntax.Span, text string) fixFunc {
	return func() []diag.Fix { return []diag.Fix{s.fix(title, syntax.Edit{Span: span, New: text})} }
}

func insertion(offset int, text string) syntax.Edit {
	return syntax.Edit{Span: syntax.Span{Start: offset, End: offset}, New: text}
}
