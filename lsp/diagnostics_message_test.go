package lsp

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bibls/internal/analysis/check"
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/source"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// findingsAllOver returns a finding at each offset. They look alike, so that one is easily taken for another.
func findingsAllOver(file *source.File, random *rand.Rand) (findings []diag.Diagnostic) {
	size := file.Text.Len()
	for offset := range size + 1 {
		finding := diag.Diagnostic{Rule: check.TooMany, Severity: diag.Hint, Message: "here"}
		finding.Span = file.Text.Clamp(syntax.Span{Start: offset, End: offset + random.IntN(2)*9})
		switch random.IntN(12) {
		case 0:
			finding.Severity = diag.Error
		case 1:
			finding.Message = "there"
		case 2, 3, 4:
			at := source.Location{File: file, Span: syntax.Span{Start: size - offset, End: size - offset}}
			finding.Related = []diag.Related{{Location: at, Message: "and here"}}
		}
		findings = append(findings, finding)
	}
	return findings
}

func openDatabase(text string) *source.File {
	file := source.New("untitled:1", source.Bib, text)
	file.Open = true
	file.Bib(bib.BibTeX)
	return file
}

func TestCopiedFindingsAreAsIfEncodedAnew(t *testing.T) {
	s := start(t, t.TempDir(), fullCapabilities).server
	encode := func(file *source.File, findings []diag.Diagnostic, previous diagnosticsMessage) diagnosticsMessage {
		return s.newCall(t.Context(), s.workspace.Snapshot()).newDiagnosticsMessage("untitled:1", file, findings, previous, nil)
	}
	pieces := append([]string{"\r", "@a{b}"}, typed...)
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 0))
		file := openDatabase("@a{é}@b{𝒜} \r\n@c{x,\n y = 1}\r@d{z}\n\n@e{k}@f{l}")
		var previous diagnosticsMessage
		for range 12 {
			findings := findingsAllOver(file, random)
			previous = encode(file, findings, previous)
			if want := encode(file, findings, diagnosticsMessage{}); !bytes.Equal(previous.params, want.params) {
				t.Fatalf("seed %d, in %q:\n%s", seed, file.Text, cmp.Diff(string(want.params), string(previous.params)))
			}
			for range random.IntN(3) {
				start := random.IntN(file.Text.Len() + 1)
				span := syntax.Span{Start: start, End: start + random.IntN(3)}
				file = file.Edit(syntax.Edit{Span: span, New: pieces[random.IntN(len(pieces))]})
			}
		}
	}
}

func TestOnlyFindingsThatMayHaveMovedAreEncodedAgain(t *testing.T) {
	s := start(t, t.TempDir(), fullCapabilities).server
	c := s.newCall(t.Context(), s.workspace.Snapshot())
	onEachKey := func(file *source.File) (findings []diag.Diagnostic) {
		tree := file.Bib(bib.BibTeX)
		for i, item := range tree.All() {
			if item.Kind == bib.Entry {
				findings = append(findings, diag.Diagnostic{Rule: check.TooMany, Span: item.Key.Shift(tree.Start(i)), Message: "fresh"})
			}
		}
		return findings
	}
	const entry = "@misc{key}\n"
	file := openDatabase(strings.Repeat(entry, 10))
	previous := c.newDiagnosticsMessage("untitled:1", file, onEachKey(file), diagnosticsMessage{}, nil)
	previous.params = bytes.ReplaceAll(previous.params, []byte("fresh"), []byte("older"))
	inFourthKey := 3*len(entry) + len("@misc{key")
	for text, want := range map[string]int{"x": 1, "\n": 7} {
		edited := file.Edit(syntax.Edit{Span: syntax.Span{Start: inFourthKey, End: inFourthKey}, New: text})
		message := c.newDiagnosticsMessage("untitled:1", edited, onEachKey(edited), previous, nil)
		if got := bytes.Count(message.params, []byte("fresh")); got != want {
			t.Errorf("after typing %q, %d findings are encoded, want %d", text, got, want)
		}
	}
}
