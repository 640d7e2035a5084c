package workspace

import (
	"strings"
	"testing"

	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/source"
)

func TestSignsOfBiblatexAreItsOwnTypes(t *testing.T) {
	for _, name := range biblatexTypes {
		if schema.Biblatex().Type(name) == nil || schema.Standard().Type(name) != nil {
			t.Errorf("@%s is not a type that only biblatex has", name)
		}
	}
}

func TestASignOfBiblatexCountsAnywhere(t *testing.T) {
	plain := strings.Repeat("@misc{a, title = {Moss}}\n", dialectSample/16)
	w := New(Options{})
	for _, middle := range []string{"", "@thesis{b, title = {Peat}}\n", ""} {
		file := source.New("untitled:a", source.Bib, plain+middle+plain)
		w.Put(file)
		if got := w.Snapshot().Project(file).MixedDialects; got != (middle != "") {
			t.Errorf("with %q in the middle: got %t", middle, got)
		}
	}
}
