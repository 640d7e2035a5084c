package bibcheck_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/txtar"

	"bibls/internal/analysis/check"
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/feature/bibcheck"
	"bibls/internal/analysis/ide"
	"bibls/internal/testenv"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// linkedDatabase is a database in which nearly every item depends on another.
const linkedDatabase = `@string{bog = "Bog & Fen"}
@string{letters = bog # " Letters"}
@string{who = "Velra, Žofka"}
@string{former = {alias}}
@xdata{x, publisher = {Weir}, year = 2031}
@article{a, author = who, title = {Counting RNA}, journal = letters, year = 2031, month = {feb}, doi = {10.1234/a}}
@inproceedings{b, author = {Ina Brask}, title = {Fern}, crossref = {days}}
% A remark
@book{c, author = {Pia Dren}, title = {Reed}, xdata = {x}, ids = former}
@inbook{d, title = {Stem}, chapter = 1, crossref = {alias}}
@misc{e, author = who, title = {Counting RNA}, year = 2031}
@comment{ @misc{f, author = {Tull Morrin}, note = late, doi = {10.1234/a}} }
@proceedings{days, editor = {Odo Velra}, title = {Days}, booktitle = bog, year = 2031}
@string{late = {Late}}
`

var fragments = []string{"", "", "", "{", "}", ",", "@", "%", "\n", " ", "\"", "a", "bog", "days", "é", "&", " and ", "year = 1", " # who"}

// randomEdit types a fragment, or deletes or copies a line.
func randomEdit(random *rand.Rand, text *syntax.Text) syntax.Edit {
	line := text.Line(random.IntN(text.LineCount()))
	switch random.IntN(5) {
	case 0:
		return syntax.Edit{Span: text.Clamp(syntax.Span{Start: line.Start, End: line.End + 1})}
	case 1:
		lines := slices.Collect(strings.Lines(linkedDatabase))
		return syntax.Edit{Span: syntax.Span{Start: line.Start, End: line.Start}, New: lines[random.IntN(len(lines))]}
	}
	at := line.Start + random.IntN(line.Len()+1)
	return syntax.Edit{Span: text.Clamp(syntax.Span{Start: at, End: at + random.IntN(3)}), New: fragments[random.IntN(len(fragments))]}
}

var everySetting = []map[string]any{{"dialect": "bibtex"}, {"dialect": "biblatex"}, {"style": "bibls"}}

func TestEditsGiveTheFindingsOfAFreshFile(t *testing.T) {
	for _, settings := range everySetting {
		for seed := range uint64(10) {
			compareWithFresh(t, settings, seed)
		}
	}
}

// The cache keeps its items in blocks, and leaves some unchecked when very many are new.
func TestEditsOfALongFileGiveTheFindingsOfAFreshOne(t *testing.T) {
	var text strings.Builder
	for line := range strings.Lines(linkedDatabase) {
		text.WriteString(line)
		for range 90 {
			fmt.Fprintf(&text, "@misc{k%d, note = bog}\n", text.Len())
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	settings := map[string]any{"dialect": "bibtex"}
	d := openBuffer(t, settings, text.String())
	for round := range 60 {
		edited := d.file(d.names[0])
		for range 1 + random.IntN(3) {
			edit := randomEdit(random, edited.Text)
			if random.IntN(3) == 0 { // a long stretch is replaced by another
				start := random.IntN(text.Len())
				edit.Span.End += random.IntN(text.Len())
				edit.New = text.String()[start : start+random.IntN(text.Len()-start)]
			}
			edited = edited.Edit(edit)
		}
		if edited.Text.Len() < text.Len()/2 {
			edited = edited.Edit(syntax.Edit{New: text.String()})
		}
		d.Put(edited)
		check.ShownNear(t.Context(), d.Snapshot(), edited, random.IntN(edited.Text.Len()))
		if round%3 == 0 {
			continue // the next edit meets the unchecked items
		}
		want := printed(openBuffer(t, settings, edited.Text.String()).findings(ide.Deep))
		if diff := cmp.Diff(want, printed(d.findings(ide.Deep))); diff != "" {
			t.Fatalf("round %d (-fresh +edited):\n%s", round, diff)
		}
	}
}

func TestANewRuleCannotGoStale(t *testing.T) {
	for code := range bibcheck.NewRules {
		t.Run(code, func(t *testing.T) {
			bibcheck.UseOnlyNewRule(t, code)
			settings := map[string]any{"dialect": "biblatex"}
			if found := openBuffer(t, settings, linkedDatabase).findings(ide.Deep); len(found) == 0 || found[0].Rule.Code != code {
				t.Fatalf("the rule does not run: %v", printed(found))
			}
			for seed := range uint64(10) {
				compareWithFresh(t, settings, seed)
			}
		})
	}
}

// compareWithFresh makes random edits, and requires after each that the findings are those of a newly opened file.
func compareWithFresh(t *testing.T, settings map[string]any, seed uint64) {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 1))
	d := openBuffer(t, settings, linkedDatabase)
	for range 20 {
		older := d.Snapshot()
		file := d.file(d.names[0])
		edited := file
		for range 1 + random.IntN(3) {
			edited = edited.Edit(randomEdit(random, edited.Text))
		}
		d.Put(edited)
		if random.IntN(4) == 0 { // a request on the older version overtakes
			d.findings(ide.Quick)
			check.File(t.Context(), older, file, ide.Quick)
		}
		got := d.findings(ide.Deep)
		want := printed(openBuffer(t, settings, edited.Text.String()).findings(ide.Deep))
		if diff := cmp.Diff(want, printed(got)); diff != "" {
			t.Fatalf("%v, seed %d, on\n%s\n(-fresh +edited):\n%s", settings, seed, edited.Text, diff)
		}
		requireSoundFixes(t, d, got)
	}
}

// requireSoundFixes requires that each fix can be applied, and that a safe one breaks no item.
func requireSoundFixes(t *testing.T, d *fixture, findings []placed) {
	t.Helper()
	for _, p := range findings {
		if p.Span != p.file.Text.Clamp(p.Span) || strings.ContainsAny(p.Message, "\r\n") {
			t.Fatalf("malformed finding %v, %q", p.Span, p.Message)
		}
		dialect := d.Snapshot().Project(p.file).Dialect
		for _, fix := range d.fixes(p) {
			for _, change := range fix.Changes {
				fixed := change.Apply()
				if fix.Safe && hasNoError(change.File.Text.String(), dialect) && !hasNoError(fixed, dialect) {
					t.Fatalf("the fix %q of %s turns\n%s\ninto\n%s", fix.Title, p, change.File.Text, fixed)
				}
			}
		}
	}
}

func hasNoError(text string, dialect bib.Dialect) bool {
	for _, item := range bib.Parse(syntax.NewText(text), dialect).All() {
		if item.Err != nil {
			return false
		}
	}
	return true
}

func TestQuickChecksCarryDeepFindingsOver(t *testing.T) {
	const entries = 300
	var text strings.Builder
	text.WriteString("@string{bog = {Bog}}\n")
	for n := range entries {
		fmt.Fprintf(&text, "@article{k%d, author = {Odo Velra}, title = {Moss %d}, journal = bog}\n", n, n)
	}
	d := openBuffer(t, map[string]any{"style": "bibls"}, text.String())
	quick := func() ([]diag.Diagnostic, bool) {
		return check.File(t.Context(), d.Snapshot(), d.file(d.names[0]), ide.Quick)
	}
	if found, complete := quick(); complete || len(found) >= entries {
		t.Fatalf("the first quick check ran the style on all entries")
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, complete := check.File(cancelled, d.Snapshot(), d.file(d.names[0]), ide.Deep); complete {
		t.Fatalf("a cancelled check claims to be complete")
	}
	if found := d.findings(ide.Deep); len(found) != entries {
		t.Fatalf("%d entries lack a year, want %d", len(found), entries)
	}
	at := strings.Index(text.String(), "Bog")
	d.Put(d.file(d.names[0]).Edit(syntax.Edit{Span: syntax.Span{Start: at, End: at}, New: "New "}))
	if found, complete := quick(); complete || len(found) != entries {
		t.Errorf("after an edit to the string there are %d findings, complete: %t; want %d, pending", len(found), complete, entries)
	}
}

func FuzzCheck(f *testing.F) {
	f.Add(linkedDatabase, uint16(40), "}")
	paths, _ := filepath.Glob("testdata/*/*.txtar")
	for _, path := range paths {
		if text := txtarFile(f, path, "refs.bib"); text != "" {
			f.Add(text, uint16(20), ",")
		}
	}
	f.Fuzz(func(t *testing.T, text string, at uint16, typed string) {
		for _, settings := range everySetting {
			d := openBuffer(t, settings, text)
			requireSoundFixes(t, d, d.findings(ide.Deep))
			offset := int(at) % (len(text) + 1)
			edited := d.file(d.names[0]).Edit(syntax.Edit{Span: syntax.Span{Start: offset, End: offset}, New: typed})
			d.Put(edited)
			want := printed(openBuffer(t, settings, edited.Text.String()).findings(ide.Deep))
			if diff := cmp.Diff(want, printed(d.findings(ide.Deep))); diff != "" {
				t.Fatalf("%v (-fresh +edited):\n%s", settings, diff)
			}
		}
	})
}

func txtarFile(tb testing.TB, path, name string) string {
	for _, f := range txtar.Parse([]byte(testenv.Read(tb, path))).Files {
		if f.Name == name {
			return string(f.Data)
		}
	}
	return ""
}
