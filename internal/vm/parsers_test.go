package vm_test

import (
	"maps"
	"regexp"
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
// error-free file as the interpreter does. The real BibTeX decides which those are.

// loadError matches an error in the text of a style, as opposed to one "while executing".
var loadError = regexp.MustCompile(`(?m)(^|[^g])---line \d+ of file style\.bst`)

func TestStylesAreReadAlike(t *testing.T) {
	t.Parallel()
	paths, compared := testenv.Installed(t, "bst"), 0
	for _, path := range paths {
		text := testenv.Read(t, path)
		program, tree := vm.Compile(path, text), bst.Parse(syntax.NewText(text))
		if slices.ContainsFunc(program.Faults(), func(m vm.Message) bool { return m.Severity >= vm.Error }) {
			if !loadError.MatchString(testenv.BibTeX(t, text, "").Terminal) {
				t.Errorf("%s: BibTeX loads it, but we report %s", path, program.Faults()[0].Text)
			}
			continue
		}
		compared++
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
	testenv.ComparedAtLeast(t, compared, len(paths)*3/4)
}

func TestDatabasesAreReadAlike(t *testing.T) {
	t.Parallel()
	paths, compared := testenv.Installed(t, "bib"), 0
	for _, path := range paths {
		text := testenv.Read(t, path)
		parsed, fields, broken := expand(bib.Parse(syntax.NewText(text), bib.BibTeX))
		style := printingStyle(fields)
		want := run(t, style, text, vm.Options{})
		if slices.ContainsFunc(want.Messages, func(m vm.Message) bool { return m.Kind == vm.DatabaseSyntax }) {
			if !strings.Contains(testenv.BibTeX(t, style, text).Terminal, "I'm skipping whatever remains") {
				t.Errorf("%s: BibTeX reads it, but we report a syntax error", path)
			}
			continue
		}
		compared++
		program := vm.Compile("style.bst", style)
		got, err := program.Run(t.Context(), vm.Job{Citations: []string{"*"}, Databases: []vm.Database{parsed}})
		if err != nil || broken || got.BBL != want.BBL || len(program.Faults()) > 0 {
			t.Errorf("%s: broken: %v, %v\n%s", path, broken, err, cmp.Diff(want.BBL, got.BBL))
		}
		if len(parsed.Entries) > 0 && got.BBL == "" {
			t.Errorf("%s: no entry was printed", path)
		}
	}
	testenv.ComparedAtLeast(t, compared, len(paths)*3/4)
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
				fields[name] = true
				entry.Fields = append(entry.Fields, vm.Field{Name: name, Value: value})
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
