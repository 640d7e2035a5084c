package bibcheck_test

import (
	"flag"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/txtar"
	"golang.org/x/text/encoding/charmap"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/feature/bibcheck"
	"bibls/internal/analysis/ide"
	"bibls/internal/testenv"
)

var update = flag.Bool("update", false, "rewrite the findings in testdata")

// A testCase is an archive of testdata. Its head may set "style:" and "dialect:",
// and name a style that it "needs:". Its file "findings" lists the findings, each
// with its fixes and the lines that they change.
type testCase struct {
	path     string
	archive  *txtar.Archive
	settings map[string]any
	files    map[string]string
	want     string
}

func eachCase(t *testing.T, test func(*testing.T, testCase)) {
	paths, _ := filepath.Glob("testdata/*/*.txtar")
	if len(paths) == 0 {
		t.Fatal("no cases")
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.ToSlash(path)[len("testdata/"):], ".txtar"), func(t *testing.T) { test(t, readCase(t, path)) })
	}
}

func readCase(tb testing.TB, path string) testCase {
	c := testCase{path: path, archive: txtar.Parse([]byte(testenv.Read(tb, path))), settings: map[string]any{}, files: map[string]string{}}
	for line := range strings.Lines(string(c.archive.Comment)) {
		switch key, value, _ := strings.Cut(strings.TrimSpace(line), ": "); key {
		case "style", "dialect":
			c.settings[key] = value
		case "needs":
			testenv.TeXPath(tb, value+".bst")
		}
	}
	for _, f := range c.archive.Files {
		c.files[f.Name] = string(f.Data)
	}
	c.want = c.files["findings"]
	delete(c.files, "findings")
	return c
}

// TestCases also applies every fix, and requires that its finding goes and none comes.
func TestCases(t *testing.T) {
	eachCase(t, func(t *testing.T, c testCase) {
		d := newFixture(t, c.settings, c.files)
		var got strings.Builder
		before := d.findings(ide.Deep)
		for _, p := range before {
			got.WriteString(p.String() + "\n")
			for _, fix := range d.fixes(p) {
				got.WriteString(map[bool]string{true: "    safe fix: ", false: "    fix: "}[fix.Safe] + fix.Title + "\n")
				fixed := maps.Clone(c.files)
				for _, change := range fix.Changes {
					name, _ := filepath.Rel(d.dir, change.File.Path)
					name = filepath.ToSlash(name)
					fixed[name] = change.Apply()
					got.WriteString(changedLines(c.files[name], fixed[name]))
				}
				requireFixed(t, p, fix, before, newFixture(t, c.settings, fixed).findings(ide.Deep))
			}
		}
		if *update {
			c.archive.Files = slices.DeleteFunc(c.archive.Files, func(f txtar.File) bool { return f.Name == "findings" })
			c.archive.Files = append(c.archive.Files, txtar.File{Name: "findings", Data: []byte(got.String())})
			if err := os.WriteFile(c.path, txtar.Format(c.archive), 0o644); err != nil {
				t.Fatal(err)
			}
		} else if diff := cmp.Diff(c.want, got.String()); diff != "" {
			t.Errorf("(-want +got):\n%s", diff)
		}
	})
}

func requireFixed(t *testing.T, fixed placed, fix diag.Fix, before, after []placed) {
	t.Helper()
	allowed := map[*diag.Rule]int{fixed.Rule: -1}
	for _, p := range before {
		allowed[p.Rule]++
	}
	for _, p := range after {
		allowed[p.Rule]--
		if allowed[p.Rule] < 0 {
			t.Errorf("after the fix %q there is %s", fix.Title, p)
		}
	}
}

// changedLines lists the new text from the first line that differs to the last.
func changedLines(old, fixed string) string {
	a, b := strings.Split(old, "\n"), strings.Split(fixed, "\n")
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	mark := "      + "
	if len(b) == 0 {
		mark = "      - "
		b = a
	}
	var lines strings.Builder
	for _, line := range b {
		lines.WriteString(strings.TrimRight(mark+line, " ") + "\n")
	}
	return lines.String()
}

var encoders = map[string]func(string) string{
	"bom":  func(s string) string { return "\uFEFF" + s },
	"crlf": func(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") },
	"cr":   func(s string) string { return strings.ReplaceAll(s, "\n", "\r") },
	"windows-1252": func(s string) string {
		if encoded, err := charmap.Windows1252.NewEncoder().String(s); err == nil {
			return encoded
		}
		return s
	},
	"utf-16": func(s string) string {
		var data []byte
		for _, unit := range utf16.Encode([]rune("\uFEFF" + s)) {
			data = append(data, byte(unit), byte(unit>>8))
		}
		return string(data)
	},
}

func TestFindingsDoNotDependOnHowAFileIsSaved(t *testing.T) {
	eachCase(t, func(t *testing.T, c testCase) {
		want := printed(newFixture(t, c.settings, c.files).findings(ide.Deep))
		for how, save := range encoders {
			files := maps.Clone(c.files)
			databases := 0
			for name, text := range files {
				if strings.HasSuffix(name, ".bib") {
					files[name] = save(text)
					databases++
				}
			}
			all := newFixture(t, c.settings, files).findings(ide.Deep)
			rest := slices.DeleteFunc(slices.Clone(all), func(p placed) bool { return p.Rule.Code == "file-encoding" })
			if diff := cmp.Diff(want, printed(rest)); diff != "" {
				t.Errorf("%s (-want +got):\n%s", how, diff)
			}
			// Windows-1252 is a fault only for a document that expects UTF-8.
			isFault := how == "windows-1252" && slices.ContainsFunc(all, func(p placed) bool { return strings.Contains(p.Message, "reads UTF-8") })
			if got, want := len(all)-len(rest), map[string]int{"utf-16": databases}[how]; got != want && !isFault {
				t.Errorf("%s: %d findings about the encoding, want %d", how, got, want)
			}
		}
	})
}

func TestTheOrderOfRulesDoesNotMatter(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	eachCase(t, func(t *testing.T, c testCase) {
		find := func() []string { return printed(newFixture(t, c.settings, c.files).findings(ide.Deep)) }
		want := find()
		bibcheck.ReverseRules(t) // every two rules change places
		reversed := find()
		bibcheck.ShuffleRules(t, random)
		if diff := cmp.Diff(want, reversed) + cmp.Diff(want, find()); diff != "" {
			t.Errorf("(-in order +in another order):\n%s", diff)
		}
	})
}

func TestExamplesTriggerTheirRule(t *testing.T) {
	styles := map[string]string{"split-character": "abbrv", "style-warning": "plain"}
	for _, rule := range bibcheck.Checker.Rules {
		if rule.Example == "" {
			continue
		}
		t.Run(rule.Code, func(t *testing.T) {
			files := map[string]string{"refs.bib": rule.Example}
			if rule.Code == "math-mode" || rule.Code == "unsupported-character" {
				testenv.TeXPath(t, "article.cls")
				files["main.tex"] = `\documentclass{article}\begin{document}\cite{moss}\bibliographystyle{plain}\bibliography{refs}\end{document}`
			}
			found := newFixture(t, map[string]any{"style": styles[rule.Code]}, files).findings(ide.Deep)
			if len(found) != 1 || found[0].Rule != rule {
				t.Errorf("got %v", printed(found))
			}
		})
	}
}
