package vm_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bibls/internal/syntax/scan"
	"bibls/internal/testenv"
	"bibls/internal/vm"
	"bibls/syntax"
	"bibls/syntax/bib"
	"bibls/syntax/bst"
)

// The editor's parsers recover from errors differently, but must read every
// error-free file as the interpreter does.

func TestStylesAreReadAlike(t *testing.T) {
	t.Parallel()
	for _, path := range testenv.Installed(t, "bst") {
		text := testenv.Read(t, path)
		program, tree := vm.Compile(path, text), bst.Parse(syntax.NewText(text))
		if slices.ContainsFunc(program.Faults(), func(m vm.Message) bool { return m.Severity >= vm.Error }) {
			continue
		}
		var compiled, parsed []syntax.Span
		for _, symbol := range program.Symbols {
			if symbol.Span.Len() > 0 && symbol.Class != vm.BlockClass {
				compiled = append(compiled, symbol.Span)
			}
		}
		for _, token := range program.Tokens {
			compiled = append(compiled, token.Span)
		}
		macros := map[string]string{}
		for i, item := range tree.All() {
			if item.Err != nil {
				t.Fatalf("%s: %s", path, item.Err.Message)
			}
			if item.Kind == bst.Macro {
				macros[item.Name().Text] = item.Groups[1].Body[0].Text
				continue
			}
			for _, group := range item.Groups {
				for token := range group.Walk() {
					parsed = append(parsed, token.Span.Shift(tree.Start(i)))
				}
			}
		}
		slices.SortFunc(compiled, func(a, b syntax.Span) int { return a.Start - b.Start })
		if !slices.Equal(compiled, parsed) || !maps.Equal(program.Macros, macros) {
			t.Errorf("%s: %s%s", path, cmp.Diff(compiled, parsed), cmp.Diff(program.Macros, macros))
		}
	}
}

func TestDatabasesAreReadAlike(t *testing.T) {
	t.Parallel()
	for _, path := range testenv.Installed(t, "bib") {
		text := testenv.Read(t, path)
		parsed, fields, broken := expand(bib.Parse(syntax.NewText(text), bib.BibTeX))
		program := vm.Compile("style.bst", printingStyle(fields))
		want, _ := program.Run(t.Context(), everything(text, vm.Options{}))
		if slices.ContainsFunc(want.Messages, func(m vm.Message) bool { return m.Kind == vm.DatabaseSyntax }) {
			continue
		}
		got, _ := program.Run(t.Context(), vm.Job{Citations: []string{"*"}, Databases: []vm.Database{parsed}})
		if broken || got.BBL != want.BBL || len(program.Faults()) > 0 {
			t.Errorf("%s: broken: %v\n%s", path, broken, cmp.Diff(want.BBL, got.BBL))
		}
	}
}

// expand returns the entries of a tree, and the names of their fields.
func expand(tree *bib.File) (database vm.Database, fields map[string]bool, broken bool) {
	macros, fields := map[string]string{}, map[string]bool{}
	for _, item := range tree.All() {
		broken = broken || item.Err != nil
		entry := vm.Entry{Type: item.Slice(item.Type), Key: item.Slice(item.Key)}
		for _, field := range item.Fields {
			name, value := scan.Lower(item.Slice(field.Name)), ""
			for _, part := range field.Value {
				if text := item.Slice(part.Content()); part.Kind == bib.Macro {
					value += macros[scan.Lower(text)]
				} else {
					value += text
				}
			}
			switch item.Kind {
			case bib.String:
				macros[name] = value
			case bib.Entry:
				fields[name], entry.Fields = true, append(entry.Fields, vm.Field{Name: name, Value: value})
			}
		}
		if item.Kind == bib.Entry {
			database.Entries = append(database.Entries, entry)
		}
	}
	return database, fields, broken
}

// printingStyle returns a style that prints the given fields.
func printingStyle(fields map[string]bool) string {
	delete(fields, "crossref")
	names := append(slices.Sorted(maps.Keys(fields)), "unused.")
	return "ENTRY {" + strings.Join(names, " ") + `} {} {}
FUNCTION {show.} { duplicate$ missing$ 'pop$ 'write$ if$ "|" write$ }
FUNCTION {all.} { cite$ show. crossref show. ` + strings.Join(names, " show. ") + ` show. newline$ }
READ ITERATE {all.}`
}
