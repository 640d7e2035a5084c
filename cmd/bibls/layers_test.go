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

func TestImportsGoOneWay(t *testing.T) {
	out, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "bibls/...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(out)) {
		fields := strings.Fields(line)
		importer, layer := fields[0], layerOf(fields[0])
		if layer < 0 {
			if len(fields) > 1 && importer != "bibls/internal/testenv" {
				t.Errorf("%s belongs to no layer", importer)
			}
			continue
		}
		for _, imported := range fields[1:] {
			banned := slices.ContainsFunc(forbidden[layers[layer]], func(prefix string) bool { return strings.HasPrefix(imported, prefix) })
			// net/url only parses.
			if layerOf(imported) > layer || banned && imported != "net/url" || imported == "bibls/internal/testenv" {
				t.Errorf("%s imports %s", importer, imported)
			}
		}
	}
}
