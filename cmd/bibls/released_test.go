package main

import (
	"io"
	"path/filepath"
	"testing"

	"bibls/internal/testenv"
)

func formatError(t *testing.T, args ...string) error {
	root := newRootCommand()
	root.SetOut(io.Discard)
	root.SetErr(io.Discard)
	root.SetArgs(append([]string{"fmt"}, args...))
	return root.ExecuteContext(t.Context())
}

// The databases are as the first release formatted them. It knew less of dialects and encodings, and took some entries for broken.
func TestWhatTheFirstReleaseLeftStillPassesTheCheck(t *testing.T) {
	const commented = "@misc{moss, title={Moss},\n% note={old},\n}\n"
	const document = `\begin{document}\cite{moss}\end{document}`
	const loader = `\LoadClass{article}\RequirePackage{biblatex}`
	for name, files := range map[string]map[string]string{
		"class":     {"refs.bib": commented, "own.cls": loader, "a.tex": `\documentclass{own}\bibliography{refs}` + document},
		"macro":     {"refs.bib": commented, "own.cls": loader, "a.tex": `\documentclass{own}\def\b{refs.bib}\addbibresource{\b}` + document},
		"Markdown":  {"refs.bib": commented, "a.md": "---\nbibliography: refs.bib\n---\n[@moss]\n"},
		"Typst":     {"refs.bib": commented, "a.typ": `@moss #bibliography("refs.bib")`},
		"JIS":       {"refs.bib": "@misc{moss, title={\x1b$BK\\K{\x1b(B}}\n"},
		"Shift-JIS": {"refs.bib": "% Encoding: Shift-JIS\n@misc{moss, title={\x93\xfa\x96{}}\n"},
		"JIS that looks like biblatex's": {
			"a.tex":    `\documentclass{article}\bibliography{refs}\bibliographystyle{plain}` + document,
			"refs.bib": "@online{fern, title={\x1b$BK\\K{\x1b(B}}\n\n" + commented,
		},
		"sorted KOI8-R": {
			"bibls.toml": "[format]\nsort = [\"title\"]\n",
			"refs.bib":   "% Encoding: KOI8-R\n\n@misc{b,\n  title = {\xc3},\n}\n\n@misc{a,\n  title = {\xd7},\n}\n",
		},
	} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(testenv.WriteFiles(t, files), "refs.bib")
			if err := formatError(t, "--check", path); err != nil {
				t.Errorf("the check fails: %v", err)
			}
			if err := formatError(t, "-w", path); err != nil || testenv.Read(t, path) == files["refs.bib"] {
				t.Errorf("-w leaves the file as it is; its error is %v", err)
			}
		})
	}
}

func TestAnEntryWithCommentsIsCheckedWhereBiblatexIsEvident(t *testing.T) {
	const commented = "@misc{moss, title={Moss},\n% note={old},\n}\n"
	for name, files := range map[string]map[string]string{
		"setting":  {"refs.bib": commented, "bibls.toml": `dialect = "biblatex"`},
		"document": {"refs.bib": commented, "a.tex": `\documentclass{article}\usepackage{biblatex}\addbibresource{refs.bib}`},
		"look":     {"refs.bib": commented + "\n@online{fern,}\n\n@online{bog,\n  date = {2031},\n}\n"},
	} {
		if formatError(t, "--check", filepath.Join(testenv.WriteFiles(t, files), "refs.bib")) == nil {
			t.Errorf("by its %s, an entry that is not formatted passes", name)
		}
	}
}
