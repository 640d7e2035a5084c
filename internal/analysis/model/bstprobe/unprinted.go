package bstprobe

import (
	"slices"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/vm/builtin"
)

// An Unprinted says what to change so that a style prints a field for a type.
type Unprinted struct {
	// Function is the one that prints the type, and At its name.
	Function string
	At       source.Location
	// Declared is set if ENTRY lists the field.
	Declared bool
	// Elsewhere is set if a pass such as that for labels or sorting reads the field.
	Elsewhere bool
	// Formatter is a function that reads this field alone for other types, or "".
	Formatter string
}

// FindUnprinted returns nil unless a style never prints a field for a type: the
// type's function does not reach the field, and no trial has shown it to matter.
func FindUnprinted(style *workspace.Style, entryType, name string) *Unprinted {
	probed := Of(style)
	if probed == nil || name == builtin.Crossref {
		return nil
	}
	scope := infer.Of(style.File, style.Engine.Kind).Scope
	function := typeFunction(scope, entryType)
	if function == nil || function.IsControlType() {
		return nil
	}
	u := &Unprinted{Function: function.Name, At: source.Location{File: style.File, Span: function.Span}}
	field := scope.Lookup(name)
	u.Declared = field != nil && field.Kind == bstscope.Field
	if !u.Declared {
		return u
	}
	reaches := func(f *bstscope.Symbol) bool { return f != nil && slices.Contains(scope.Reach(f), field) }
	if reaches(function) {
		return nil
	}
	u.Elsewhere = slices.ContainsFunc(scope.Runs, func(run bstscope.Run) bool { return run.Target != nil && reaches(run.Target.Symbol) })
	if u.Elsewhere {
		known := probed.Schema().Type(function.Name)
		if known == nil || known.Requires(name) || slices.Contains(known.Optional, name) {
			return nil
		}
	}
	for _, use := range field.Uses {
		if use.In != nil && !use.In.IsRoot() && slices.Equal(fieldsRead(scope, use.In), []string{name}) {
			u.Formatter = use.In.Name
			break
		}
	}
	return u
}

// typeFunction returns the function that prints a type, or the type that it is another name for.
func typeFunction(scope *bstscope.Scope, entryType string) *bstscope.Symbol {
	function := scope.Lookup(entryType)
	if function == nil || function.Kind != bstscope.Function {
		function = scope.Lookup(bstscope.DefaultType)
	}
	// A function can call only those above it, so this ends.
	for function != nil && function.Body != nil && len(function.Body.Body) == 1 {
		called := function.Body.Body[0].Symbol
		if called == nil || called.Kind != bstscope.Function {
			break
		}
		function = called
	}
	return function
}
