// Package testenv finds the outside tools and files that tests compare with.
// Where one is missing, the test fails in CI and is skipped elsewhere.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// debianPackages says what to install for a tool whose package has another name.
var debianPackages = map[string]string{
	"bibtex":    "texlive-binaries",
	"bibtex8":   "texlive-binaries",
	"bibtexu":   "texlive-binaries",
	"upbibtex":  "texlive-binaries",
	"pbibtex":   "texlive-binaries",
	"kpsewhich": "texlive-binaries",
	"pdflatex":  "texlive-latex-base",
	"pdftotext": "poppler-utils",
	"nvim":      "neovim",
	"emacs":     "emacs-nox elpa-eglot",
}

const texLive = "texlive-base texlive-latex-base texlive-bibtex-extra texlive-publishers " +
	"texlive-lang-japanese texlive-lang-cyrillic texlive-lang-european"

// Missing ends a test that cannot run without something.
func Missing(tb testing.TB, what, install string) {
	tb.Helper()
	if os.Getenv("CI") != "" {
		tb.Fatalf("%s is missing: install %s", what, install)
	}
	tb.Skipf("%s is missing: install %s", what, install)
}

// ComparedAtLeast fails a test that left out too many of its jobs to prove anything.
func ComparedAtLeast(tb testing.TB, compared, least int) {
	tb.Helper()
	if compared < least {
		tb.Errorf("compared only %d jobs, want at least %d", compared, least)
	}
}

// Tool returns the path of a program.
func Tool(tb testing.TB, name string) string {
	tb.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		install, ok := debianPackages[name]
		if !ok {
			install = name
		}
		Missing(tb, name, install)
	}
	return path
}

// TeXPath returns the path of a file of TeX Live, such as "plain.bst".
func TeXPath(tb testing.TB, name string) string {
	tb.Helper()
	return EnginePath(tb, "bibtex", name)
}

// EnginePath is [TeXPath] along the paths of one program, such as "upbibtex".
func EnginePath(tb testing.TB, program, name string) string {
	tb.Helper()
	arguments := []string{"-progname=" + program}
	if filepath.Ext(name) == ".csf" { // which is searched for among the styles
		arguments = append(arguments, "-format=bst")
	}
	out, err := exec.Command(Tool(tb, "kpsewhich"), append(arguments, name)...).Output()
	if err != nil {
		Missing(tb, name, texLive)
	}
	return strings.TrimSpace(string(out))
}

// TeXFile returns the content of a file of TeX Live.
func TeXFile(tb testing.TB, name string) string {
	tb.Helper()
	return Read(tb, TeXPath(tb, name))
}

// Read returns the content of a file.
func Read(tb testing.TB, path string) string {
	tb.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	return string(data)
}

// Installed returns the sorted paths of TeX Live's files of one kind, "bib", "bst" or "csf".
func Installed(tb testing.TB, kind string) []string {
	tb.Helper()
	// The standard style stands in bibtex/bst/base, and the other kinds beside bst.
	root := filepath.Join(TeXPath(tb, "plain.bst"), "..", "..", "..", kind)
	var paths []string
	err := filepath.WalkDir(root, func(path string, entry os.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() && filepath.Ext(path) == "."+kind {
			paths = append(paths, path)
		}
		return err
	})
	if err != nil {
		tb.Fatal(err)
	}
	slices.Sort(paths)
	return paths
}

// WriteFiles lays out files, named by slash-separated paths, in a new folder and returns it.
func WriteFiles(tb testing.TB, files map[string]string) string {
	tb.Helper()
	dir := tb.TempDir()
	for name, content := range files {
		path := filepath.Join(dir, filepath.FromSlash(name))
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			tb.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
			tb.Fatal(err)
		}
	}
	return dir
}

// BuildBibls builds the program as a file, or into a folder that exists.
func BuildBibls(tb testing.TB, path string) {
	tb.Helper()
	if out, err := exec.Command("go", "build", "-o", path, "bibls/cmd/bibls").CombinedOutput(); err != nil {
		tb.Fatalf("building bibls: %v\n%s", err, out)
	}
}
