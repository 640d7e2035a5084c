package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// layers are in the order in which they may be imported: each only by itself and later ones.
var layers = []string{"syntax", "vm", "analysis", "lsp", "cmd"}

// forbidden lists, by layer, prefixes of the packages that it must not know.
var forbidden = map[string][]string{
	"syntax":   {"os", "go.lsp.dev/", "github.com/google/go-dap", "net"},
	"vm":       {"os", "go.lsp.dev/", "github.com/google/go-dap", "net"},
	"analysis": {"go.lsp.dev/", "github.com/google/go-dap", "net"},
	"lsp":      {"net"},
	"cmd":      {"go.lsp.dev/", "net"},
}

func layerOf(path string) int {
	inner, ours := strings.CutPrefix(path, "bibls/")
	if !ours {
		return -1
	}
	top, _, _ := strings.Cut(strings.TrimPrefix(inner, "internal/"), "/")
	return slices.Index(layers, top)
}

// importsByPackage returns what each of the module's packages imports, without its tests.
func importsByPackage(t *testing.T) map[string][]string {
	out, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "bibls/...").Output()
	if err != nil {
		t.Fatal(err)
	}
	packages := map[string][]string{}
	for line := range strings.Lines(string(out)) {
		fields := strings.Fields(line)
		packages[fields[0]] = fields[1:]
	}
	return packages
}

func TestImportsGoOneWay(t *testing.T) {
	for importer, imports := range importsByPackage(t) {
		layer := layerOf(importer)
		if layer < 0 {
			if len(imports) > 0 && importer != "bibls/internal/testenv" {
				t.Errorf("%s belongs to no layer", importer)
			}
			continue
		}
		for _, imported := range imports {
			banned := slices.ContainsFunc(forbidden[layers[layer]], func(prefix string) bool { return strings.HasPrefix(imported, prefix) })
			// net/url only parses.
			if layerOf(imported) > layer || banned && imported != "net/url" || imported == "bibls/internal/testenv" {
				t.Errorf("%s imports %s", importer, imported)
			}
		}
	}
}

// partOf returns the part of internal/analysis that a package belongs to: "model",
// a feature such as "feature/export", or a package beside them such as "diag".
// It is empty for a package that stands elsewhere.
func partOf(path string) string {
	inner, ok := strings.CutPrefix(path, "bibls/internal/analysis/")
	if !ok {
		return ""
	}
	folders := strings.Split(inner, "/")
	if folders[0] == "feature" {
		return folders[0] + "/" + folders[1]
	}
	return folders[0]
}

func TestNoFeatureImportsAnother(t *testing.T) {
	// The types of results, which features may import, and the packages that join features.
	results := []string{"diag", "ide", "reference"}
	joining := []string{"languages", "check"}
	features := 0
	for importer, imports := range importsByPackage(t) {
		part := partOf(importer)
		allowed := []string{"", "model", part}
		switch {
		case part == "" || slices.Contains(joining, part):
			continue
		case strings.HasPrefix(part, "feature/"):
			features++
			allowed = append(allowed, results...)
		case slices.Contains(results, part):
			allowed = append(allowed, results...)
		case part != "model":
			t.Errorf("%s is neither in model nor in feature", importer)
		}
		for _, imported := range imports {
			if !slices.Contains(allowed, partOf(imported)) {
				t.Errorf("%s imports %s", importer, imported)
			}
		}
	}
	if features == 0 {
		t.Error("found no features")
	}
}
