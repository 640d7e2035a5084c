package bstcheck

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax"
)

func severities(found []diag.Diagnostic) (words []string) {
	for _, d := range found {
		words = append(words, d.Severity.String())
	}
	return words
}

func TestAWarningOutlivesEditsElsewhere(t *testing.T) {
	w, file := workspace.New(workspace.Options{}), newStyle(maybeMissing.Example)
	expect := func(depth ide.Depth, want ...string) {
		t.Helper()
		if found := checkIn(t, w, file, depth); !slices.Equal(severities(found), want) {
			t.Errorf("want %v, got:\n%s", want, annotate(file, found))
		}
	}
	expect(ide.Quick, "information")
	expect(ide.Deep, "warning")
	file = file.Edit(insertion(0, "% A comment.\n"))
	expect(ide.Quick, "warning")
	file = file.Edit(insertion(strings.Index(file.Text.String(), " write$"), ` duplicate$ empty$ { pop$ "" } 'skip$ if$`))
	expect(ide.Quick)
}

func TestACancelledSearchIsNotRemembered(t *testing.T) {
	w, file := workspace.New(workspace.Options{}), newStyle(maybeMissing.Example)
	w.Put(file)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, complete := Checker.Check(ctx, ide.WholeFile(w.Snapshot(), file), ide.Deep); complete {
		t.Error("a cancelled check claims to be complete")
	}
	if got := severities(checkIn(t, w, file, ide.Deep)); !slices.Equal(got, []string{"warning"}) {
		t.Errorf("the next check finds %v", got)
	}
}

func TestStylesThatExplodeAreCutShort(t *testing.T) {
	for name, test := range map[string]struct{ first, next string }{
		"calls":    {`cite$ pop$`, "f%[1]d f%[1]d"},
		"values":   {`cite$`, "f%[1]d f%[1]d"},
		"literals": {`#1 swap$ 'skip$ if$`, "duplicate$ f%[1]d f%[1]d"},
		"forks":    {`title empty$ 'skip$ 'cite$ if$`, "title text.length$ 'f%[1]d { f%[1]d f%[1]d } if$"},
	} {
		style := "ENTRY {title} {} {}\nFUNCTION {f0} { " + test.first + " }\n"
		for i := range 80 {
			style += fmt.Sprintf("FUNCTION {f%[2]d} { "+test.next+" }\n", i, i+1)
		}
		style += "FUNCTION {misc} { f80 }\nFUNCTION {draft} { \"a\" #1 + }\nREAD\nITERATE {call.type$}\n"
		file := newStyle(style)
		found := checkFresh(t, file, ide.Deep)
		if !slices.ContainsFunc(found, func(d diag.Diagnostic) bool { return d.Span.Start > strings.Index(style, "draft") && isAlarm(d) }) {
			t.Errorf("too many %s hide the error that follows them", name)
		}
	}
}

// checkSane fails unless the findings and the fixes for a text are well-formed.
func checkSane(t *testing.T, text string) {
	file := newStyle(text)
	within := func(s syntax.Span) bool { return 0 <= s.Start && s.Start <= s.End && s.End <= len(text) }
	for _, d := range checkFresh(t, file, ide.Deep) {
		if !within(d.Span) || d.Message == "" || !utf8.ValidString(d.Message) || strings.ContainsAny(d.Message, "\r\n") ||
			d.Severity == diag.Warning && d.Witness == "" ||
			slices.ContainsFunc(d.Related, func(r diag.Related) bool { return !within(r.Location.Span) }) {
			t.Fatalf("%q draws the malformed %+v", text, d)
		}
		for _, fix := range Checker.Fixes(t.Context(), ide.Request{File: file}, d) {
			if slices.ContainsFunc(fix.Changes, func(c source.Change) bool { return !inOrder(c.Edits, len(text)) }) {
				t.Fatalf("%q gets the malformed fix %+v", text, fix)
			}
		}
	}
}

func inOrder(edits []syntax.Edit, size int) bool {
	end := 0
	for _, e := range edits {
		if e.Span.Start < end || e.Span.Len() < 0 {
			return false
		}
		end = e.Span.End
	}
	return end <= size
}

func TestAnyCodeGivesWellFormedFindings(t *testing.T) {
	words := rapid.SampledFrom(strings.Fields(`title 'title n 'n s 's f 'f g 'g misc nowhere #0 #1 "" "é" "{é}" "{ll}" {} {title} {pop$}
		* + = < := if$ if$ while$ 'skip$ pop$ swap$ duplicate$ empty$ missing$ write$ cite$ call.type$ format.name$ change.case$ stack$`))
	rapid.Check(t, func(r *rapid.T) {
		body := func() string {
			return strings.Join(rapid.SliceOfN(words, 0, 9).Draw(r, "body"), " ")
		}
		checkSane(t, fmt.Sprintf("ENTRY {title} {n} {}\nSTRINGS {s}\nFUNCTION {f} { %s }\nFUNCTION {g} { %s }\nFUNCTION {misc} { %s }\n"+
			"READ\nEXECUTE {g}\nITERATE {call.type$}\n", body(), body(), body()))
	})
}

func FuzzCheck(f *testing.F) {
	for _, archive := range archives(f) {
		for _, c := range archive.Files {
			f.Add(input(c))
		}
	}
	f.Fuzz(func(t *testing.T, text string) { checkSane(t, strings.ToValidUTF8(text, "?")) })
}
