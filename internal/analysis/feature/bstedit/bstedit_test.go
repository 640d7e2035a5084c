package bstedit

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/config"
	"bibls/internal/analysis/model/embedded"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/testenv"
	"bibls/internal/vm"
	"bibls/syntax"
)

// request returns the request about all of a style, with every hint switched on.
func request(text string) ide.Request {
	flags := config.NewLayer("the test", "", map[string]any{"hints": map[string]any{"stack": true}}, nil)
	w := workspace.New(workspace.Options{Flags: flags})
	file := source.New("untitled:1", source.Bst, text)
	w.Put(file)
	return ide.WholeFile(w.Snapshot(), file)
}

func at(r ide.Request, offset int) ide.Request {
	r.Span = syntax.Span{Start: offset, End: offset}
	return r
}

func holds(outer, inner syntax.Span) bool {
	return outer.Start <= inner.Start && inner.Start <= inner.End && inner.End <= outer.End
}

var fragments = []string{
	"ENTRY", "FUNCTION", "INTEGERS", "STRINGS", "MACRO", "READ", "ITERATE", "EXECUTE", "SORT", "FUNCTION {f} {", "FUNCTION {book} {",
	"{", "{", "}", "}", " ", " ", "\n", "\r\n", "\r", "%", "% é ", `"`, `"{ff~}{é}"`, `"t"`, "'", "#", "#1", ",", "é", "\t",
	" f ", " 'f ", " s ", " 's := ", " if$ ", " while$ ", " call.type$ ", " format.name$ ", " change.case$ ", " swap$ ", " * ",
}

// Whatever is typed, at every offset each feature keeps the promises of package ide.
func TestFeaturesOnBrokenText(t *testing.T) {
	const sound = "ENTRY {title} {} {}\nSTRINGS {s}\nMACRO {m} {\"x\"}\n% About f.\nFUNCTION {f}\n" +
		"{ title empty$\n  { \"\" }\n  'title\n  if$ 's :=\n}\nFUNCTION {book} { f }\nREAD\nITERATE {call.type$}"
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 200 {
		text := []string{sound, ""}[round%2]
		for range random.IntN(3 + 20*(round%2)) {
			start := random.IntN(len(text) + 1)
			end := min(len(text), start+random.IntN(4))
			text = strings.ToValidUTF8(text[:start]+fragments[random.IntN(len(fragments))]+text[end:], "")
		}
		r := request(text)
		problems := checkFile(t, r)
		for offset := range len(text) + 1 {
			problems = append(problems, checkCursor(t, at(r, offset))...)
		}
		if len(problems) > 0 {
			t.Fatalf("in %q: %s", text, problems[0])
		}
	}
}

func checkFile(t *testing.T, r ide.Request) (problems []string) {
	s, end := styleOf(r), 0
	for _, token := range s.tokens() {
		if token.Span.Start < end || !holds(r.Span, token.Span) {
			problems = append(problems, fmt.Sprint("misplaced token ", token))
		}
		end = token.Span.End
	}
	for _, symbol := range s.outline() {
		for _, inner := range append(symbol.Children, symbol) {
			if inner.Name == "" || !holds(symbol.Span, inner.Span) || !holds(inner.Span, inner.NameSpan) {
				problems = append(problems, fmt.Sprint("misshapen symbol ", inner))
			}
		}
	}
	folds := s.folds()
	for i, fold := range folds {
		for _, later := range folds[i+1:] {
			if later.Span.Start < fold.Span.End && !holds(fold.Span, later.Span) {
				problems = append(problems, fmt.Sprint("crossing folds ", fold, later))
			}
		}
	}
	if _, err := hints(t.Context(), r); err != nil {
		problems = append(problems, err.Error())
	}
	return problems
}

func checkCursor(t *testing.T, r ide.Request) (problems []string) {
	s := styleOf(r)
	check := func(ok bool, what string) {
		if !ok {
			problems = append(problems, fmt.Sprintf("wrong %s at %d", what, s.cursor))
		}
	}
	hover := s.hover()
	check(hover == nil || hover.Span.Touches(s.cursor), "hover")
	for _, item := range s.complete().Items {
		check(item.Label != "" && item.Replace.Touches(s.cursor) && s.lineOf(item.Replace.Start) == s.lineOf(item.Replace.End), "completion")
	}
	if signature := s.signature(); signature != nil {
		check(0 <= signature.Active && signature.Active < len(signature.Parameters), "signature")
	}
	inner := r.Span
	for _, outer := range s.selections() {
		check(holds(outer, inner), "selection")
		inner = outer
	}
	for _, place := range s.definition() {
		uses, _ := occurrences(t.Context(), at(r, place.Span.Start), true)
		check(len(uses) > 0 && uses[0].Location == place, "definition")
	}
	for _, call := range slices.Concat(s.callers(), s.callees()) {
		check(len(call.Sites) > 0, "call")
	}
	if changes, err := rename(t.Context(), r, "fresh"); err == nil {
		check(len(styleOf(request(changes[0].Apply())).Unresolved) == len(s.Unresolved), "rename")
	}
	return problems
}

// After every rename that is allowed, a real style still writes the same list.
func TestRenamesKeepTheOutput(t *testing.T) {
	database := testenv.TeXFile(t, "xampl.bib")
	output := func(style string) string {
		job := vm.Job{Citations: []string{"*"}, Databases: []vm.Database{{Name: "xampl.bib", Text: database}}}
		result, err := vm.Compile("style.bst", style).Run(t.Context(), job)
		if err != nil {
			t.Fatal(err)
		}
		// Two runs that write nothing would agree, too.
		if entries := strings.Count(result.BBL, `\bibitem`); entries < 30 {
			t.Fatalf("the style wrote only %d entries", entries)
		}
		return fmt.Sprint(result.BBL, len(result.Messages))
	}
	for name, original := range map[string]string{
		"embedded": embedded.Style, "alpha": testenv.TeXFile(t, "alpha.bst"), "plainnat": testenv.TeXFile(t, "plainnat.bst"),
	} {
		r, renamed := request(original), 0
		for i := range styleOf(r).Declared() {
			changes, err := rename(t.Context(), at(r, styleOf(r).Declared()[i].Span.Start), fmt.Sprint("name", i))
			if err == nil {
				r = request(changes[0].Apply())
				renamed++
			}
		}
		if renamed < 30 || output(r.File.Text.String()) != output(original) {
			t.Errorf("%s: the output differs after %d renames, or they are too few", name, renamed)
		}
	}
}

// BenchmarkFeatures measures each request on a large style that is already analysed.
func BenchmarkFeatures(b *testing.B) {
	text := testenv.TeXFile(b, "apacite.bst")
	whole := request(text)
	name := at(whole, strings.Index(text, "FUNCTION {article}")+len("FUNCTION {"))
	body := at(whole, name.Offset()+strings.Index(text[name.Offset():], "if$"))
	for _, feature := range []struct {
		name string
		run  func()
	}{
		{"hover", func() { styleOf(name).hover() }},
		{"complete", func() { styleOf(body).complete() }},
		{"hints", func() { _, _ = hints(b.Context(), whole) }},
		{"tokens", func() { styleOf(whole).tokens() }},
		{"outline", func() { styleOf(whole).outline() }},
		{"folds", func() { styleOf(whole).folds() }},
	} {
		b.Run(feature.name, func(b *testing.B) {
			for b.Loop() {
				feature.run()
			}
		})
	}
}
