package lsp

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"go.lsp.dev/protocol"

	"bibls/internal/analysis/model/embedded"
	"bibls/internal/testenv"
	"bibls/syntax"
)

var randomSeeds = flag.Int("seeds", 3, "how many random clients to run")

var randomProject = map[string]string{
	"paper.tex":   "\\documentclass{article}\n\\cite{talk,paper} \\cite{none,\n\\bibliographystyle{own}\\bibliography{strings,refs}\n",
	"strings.bib": "@string{bog = \"Bog\"}\r\n@string{letters = bog # { Letters}}\r\n@preamble{\"\\def\\x{y}\"}\r\n",
	"refs.bib": `% bibls: ignore missing-field
@inproceedings{talk, author = {Velra, Žofka and {\"O}do Brask}, title = {𝒜 RNA & moss}, crossref = {days}, pages = {1-2}}
@proceedings{days, editor = "Ina Brask", title = {Bog Days}, booktitle = {Bog Days}, year = 2031, month = feb}
@article{paper,
  author = {Pia Dren},
  title = {Fern},
  journal = letters,
  doi = {10.1000/x_1},
  note = {See \cite{talk}},
  year = 2031,
}
`,
	"own.bst":    embedded.Style,
	"bibls.toml": "[hints]\nstack = true\n",
}

var typed = []string{
	"", "", "{", "}", `"`, "'", "#", "@", ",", "=", "%", " ", "\n", "\r\n", "é", "𝒜", "x",
	`\`, " and ", " pop$ ", " if$ ", " { #1 } 'skip$ while$ ", "@misc{", "bog", "days", `\cite{`,
}

// A monkey edits, closes and asks at random, without waiting for answers.
type monkey struct {
	*client
	random   *rand.Rand
	names    []string
	inFlight sync.WaitGroup
	sent     int
}

func (m *monkey) somewhere(name string, maxLength int) protocol.Range {
	file := m.buffers[name]
	start := m.random.IntN(file.Text.Len() + 1)
	return m.server.mapperOf(file).rangeOf(syntax.Span{Start: start, End: start + m.random.IntN(maxLength+1)})
}

// params suits every request at once, since the server passes over what it does not know.
func (m *monkey) params(name string, at protocol.Range) object {
	return object{
		"textDocument": m.document(name), "position": at.Start, "positions": []any{at.Start}, "range": at,
		"item":    object{"uri": m.uri(name), "selectionRange": at},
		"context": object{"includeDeclaration": true}, "newName": "fresh", "query": "a",
		"command": "bibls.preview", "arguments": []object{{"uri": m.uri(name), "position": at.Start, "provenance": true}},
	}
}

func protocolMethods() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(requests)), func(method string) bool { return strings.HasPrefix(method, "test/") })
}

func (m *monkey) step() {
	name := m.names[m.random.IntN(len(m.names))]
	switch n := m.random.IntN(100); {
	case n < 25:
		m.edit(name, m.somewhere(name, 3), typed[m.random.IntN(len(typed))])
	case n < 27:
		text := m.buffers[name].Text.String()
		m.close(name)
		m.open(name, "", text)
	case n < 37:
		m.notify("$/cancelRequest", object{"id": m.sent - m.random.IntN(3)})
	case n < 40:
		m.inFlight.Wait()
	default:
		at := m.somewhere(name, 40)
		if n < 45 {
			at.Start.Character, at.End.Line = 9999, 9999
		}
		methods := protocolMethods()
		method, params := methods[m.random.IntN(len(methods))], m.params(name, at)
		m.sent++
		m.inFlight.Go(func() {
			if _, err := m.conn.Call(context.Background(), method, params, nil); codeOf(err) == -32603 {
				m.tb.Errorf("%s: %v", method, err)
			}
		})
	}
}

// results returns what the server says about each buffer as a whole.
func (m *monkey) results() map[string]any {
	all := map[string]any{}
	for _, name := range m.names {
		all[name] = m.diagnostics(name)
		if got, want := *m.published[m.uri(name)].Version, m.buffers[name].Version; got != want {
			m.tb.Errorf("%s: the last diagnostics are for version %d of %d", name, got, want)
		}
		at := protocol.Range{Start: protocol.Position{Line: 4, Character: 13}, End: protocol.Position{Line: 9999}}
		for _, feature := range []string{
			"documentSymbol", "foldingRange", "semanticTokens/full", "inlayHint", "documentLink", "formatting", "completion", "hover",
		} {
			var result json.RawMessage
			// Two servers that both refuse would compare equal.
			m.mustCall("textDocument/"+feature, m.params(name, at), &result)
			all[name+" "+feature] = string(result)
		}
	}
	return all
}

func TestARandomClientEndsWhereAFreshOneStarts(t *testing.T) {
	for seed := range uint64(*randomSeeds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			dir, names := testenv.WriteFiles(t, randomProject), slices.Sorted(maps.Keys(randomProject))
			capabilities := []string{fullCapabilities, "{}", `{"general": {"positionEncodings": ["utf-8"]}}`}[seed%3]
			m := &monkey{client: start(t, dir, capabilities), random: rand.New(rand.NewPCG(seed, 0)), names: names}
			// The files that hold the project together are edited on every other seed only, or it would seldom last.
			if seed%2 == 0 {
				m.names = []string{"own.bst", "refs.bib", "refs.bib", "strings.bib"}
			}
			versions := map[string]int32{}
			m.onPublish = func(p publication) {
				if p.Version == nil {
					delete(versions, p.URI)
				} else if *p.Version < versions[p.URI] {
					t.Errorf("%s: version %d after %d", p.URI, *p.Version, versions[p.URI])
				} else {
					versions[p.URI] = *p.Version
				}
			}
			for _, name := range names {
				m.open(name, "", randomProject[name])
			}
			for range 400 {
				m.step()
			}
			m.inFlight.Wait()
			// The last edit changes the findings of a file that is not edited again.
			m.edit("refs.bib", protocol.Range{}, "@misc{last, note = late}\n")
			m.waitForDiagnostics()
			m.edit("strings.bib", protocol.Range{}, "@string{late = {x}}\n")

			fresh := &monkey{client: start(t, dir, capabilities), names: m.names}
			for _, name := range names {
				fresh.open(name, "", m.buffers[name].Text.String())
			}
			if len(fresh.diagnostics("refs.bib")) == 0 {
				t.Error("the edited database has no findings to compare")
			}
			if difference := cmp.Diff(fresh.results(), m.results()); difference != "" {
				t.Errorf("-fresh +edited:\n%s", difference)
			}
		})
	}
}
