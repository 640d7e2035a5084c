package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"bibls/internal/testenv"
)

const (
	faulty = "% Büro\n@article{müller,\n  author = {Émile Brask},\n  title = {Über Moos & Farn},\n  journal = moor,\n  year = 2031\n}\n"
	mended = "% Büro\n@article{müller,\n  author = {{\\'E}mile Brask},\n" +
		"  title = {Über Moos \\& Farn},\n  journal = moor,\n  year = 2031\n}\n"
)

// checkOutput runs bibls check, and returns its lines with the path left out.
func checkOutput(t *testing.T, path string, flags ...string) []string {
	t.Helper()
	var out strings.Builder
	root := newRootCommand()
	root.SetOut(&out)
	root.SetArgs(append([]string{"check", "--fail-on", "never", "--format", "github", path}, flags...))
	if err := root.ExecuteContext(t.Context()); err != nil {
		t.Fatal(err)
	}
	var lines []string
	for line := range strings.Lines(out.String()) {
		_, finding, _ := strings.Cut(line, ",line=")
		lines = append(lines, finding)
	}
	return lines
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	want := checkOutput(t, filepath.Join(testenv.WriteFiles(t, map[string]string{"refs.bib": faulty}), "refs.bib"))
	if len(want) != 3 {
		t.Fatalf("the clean file has the findings %q", want)
	}
	for _, saved := range []struct {
		name, lineEnd string
		encoding      encoding.Encoding
	}{
		{"bom.bib", "\n", unicode.UTF8BOM},
		{"utf-16le.bib", "\r\n", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		{"utf-16be.bib", "\n", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
		{"latin-1.bib", "\n", charmap.ISO8859_1},
		{"windows-1252.bib", "\r\n", charmap.Windows1252},
		{"cr.bib", "\r", unicode.UTF8},
		{"REFS.BIB", "\r\n", unicode.UTF8},
		{"Mes thèses/références 2.bib", "\n", unicode.UTF8},
	} {
		t.Run(saved.name, func(t *testing.T) {
			save := func(text string) string {
				data, err := saved.encoding.NewEncoder().String(strings.ReplaceAll(text, "\n", saved.lineEnd))
				if err != nil {
					t.Fatal(err)
				}
				return data
			}
			dir := testenv.WriteFiles(t, map[string]string{saved.name: save(faulty)})
			got := checkOutput(t, dir)
			if strings.HasPrefix(saved.name, "utf-16") {
				if !strings.Contains(got[0], "file-encoding") {
					t.Errorf("nothing says that BibTeX misreads the file: %q", got)
				}
				got = got[1:]
			}
			if diff := cmp.Diff(want, got); diff != "" {
				t.Errorf("(-clean +saved):\n%s", diff)
			}
			checkOutput(t, dir, "--fix")
			if data, _ := os.ReadFile(filepath.Join(dir, saved.name)); string(data) != save(mended) {
				t.Errorf("--fix wrote %q, want %q", data, save(mended))
			}
		})
	}
}
