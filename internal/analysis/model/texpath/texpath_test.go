package texpath

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bibls/internal/testenv"
)

func TestElements(t *testing.T) {
	t.Setenv("HOME", "/home/ina/")
	variables := map[string]string{"TREES": "{/a,!!/b}", "LOOP": "$LOOP$LOOP", "WIN": `D:\tex`}
	for _, test := range []struct {
		path    string
		windows bool
		want    []string
	}{
		{path: "", want: []string{".", installation}},
		{path: "a", want: []string{"a"}},
		{path: ":a:", want: []string{".", installation, "a"}},
		{path: "a::b:", want: []string{"a", "b", ".", installation}},
		{path: "a::b;c", want: []string{"a", ".", installation, "b", "c"}},
		{path: "x{A,B}{1:2}y", want: []string{"xA1y", "xB1y", "xA2y", "xB2y"}},
		{path: "x{A,B{1,2}}y,z", want: []string{"xAy,z", "xB1y,z", "xB2y,z"}},
		{path: "$TREES/bst//:${NONE}c$LOOP", want: []string{"/a/bst//", "/b/bst//", "c"}},
		{path: "~/bib://etc", want: []string{"/home/ina/bib", "/etc"}},
		{path: `C:\bib\\;\\host\share;$WIN;`, windows: true, want: []string{"C:/bib//", "//host/share", "D:/tex", ".", installation}},
	} {
		e := expander{windows: test.windows, variable: func(name string) string { return variables[name] }}
		if diff := cmp.Diff(test.want, e.elements(test.path)); diff != "" {
			t.Errorf("%q: %s", test.path, diff)
		}
	}
}

func TestSearchAgreesWithKpsewhich(t *testing.T) {
	kpsewhich := testenv.Tool(t, "kpsewhich")
	dir := testenv.WriteFiles(t, map[string]string{
		"here.bst": "", "Mixed.bst": "", "a/plain.bst": "", "a/1/2/deep.bst": "", "a/1/b/inner.bst": "",
		"a/.hidden/secret.bst": "", "c/here.bst": "", "c/sub/x.y.bst": "", "c/folder.bst/x": "",
	})
	if err := os.Symlink(filepath.Join(dir, "c"), filepath.Join(dir, "a", "link")); err != nil {
		t.Fatal(err)
	}
	var finder Finder
	found := 0
	for path, names := range map[string][]string{
		"":                           {"here", "mixed", "plain", "plain.bst", "./c/here", "./plain", "none"},
		"a//":                        {"here", "deep", "secret", "alpha", "sub/x.y", "folder"},
		":a":                         {"plain"},
		"{c,a}:":                     {"here", "plain", "alpha"},
		"a//b":                       {"inner", "deep"},
		"$TEXMFDIST/bibtex/bst/base": {"alpha", "here"},
	} {
		t.Setenv("BSTINPUTS", path)
		for _, name := range names {
			command := exec.Command(kpsewhich, "-format=bst", name)
			command.Dir = dir
			output, _ := command.Output() // it fails when it finds nothing
			want := strings.TrimSpace(string(output))
			if want != "" {
				want = resolve(dir, want)
				found++
			}
			if got, ok := finder.Search(t.Context(), Style, name, dir); ok != (want != "") || got != want {
				t.Errorf("%s along %q: got %q, want %q", name, path, got, want)
			}
		}
	}
	testenv.ComparedAtLeast(t, found, 14)
}

func TestWithoutTeX(t *testing.T) {
	dir := testenv.WriteFiles(t, map[string]string{"own.bst": "", "lib/own.bst": "", "lib/sub/other.bst": ""})
	if err := os.Symlink(filepath.Join(dir, "lib"), filepath.Join(dir, "lib", "sub", "loop")); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", "")
	t.Setenv("BSTINPUTS", "lib//:")
	var finder Finder
	want := []File{{"other", filepath.Join(dir, "lib", "sub", "other.bst")}, {"own", filepath.Join(dir, "own.bst")}}
	if diff := cmp.Diff(want, finder.List(t.Context(), Style, dir)); diff != "" {
		t.Error(diff)
	}
	if got, _ := finder.Find(t.Context(), Style, "own", dir); got != want[1].Path {
		t.Errorf("found %q, not the file beside the job", got)
	}
	if got, ok := finder.Find(t.Context(), Style, "plain", dir); ok {
		t.Errorf("found %q", got)
	}
}

func TestInstallation(t *testing.T) {
	plain := testenv.TeXPath(t, "plain.bst")
	dir := t.TempDir()
	var finder Finder
	if !slices.Contains(finder.List(t.Context(), Style, dir), File{"plain", plain}) {
		t.Error("plain is not listed")
	}
	if got, ok := finder.Find(t.Context(), Style, "-show-path=bst", dir); ok {
		t.Errorf("a name passed as an option, and gave %q", got)
	}
	finder.Find(t.Context(), Style, "plain", dir)
	t.Setenv("PATH", "")
	if got, _ := finder.Find(t.Context(), Style, "plain", t.TempDir()); got != plain {
		t.Errorf("got %q from the cache, want %q", got, plain)
	}
}
