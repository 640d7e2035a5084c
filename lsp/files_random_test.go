//go:build unix

package lsp

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"bibls/internal/analysis/model/source"
	"bibls/internal/testenv"
	"bibls/syntax"
)

const (
	firstTwin = "@misc{moss, author = {Odo Velra}, title = {Moss}, doi = {10.1234/moss}, pages = {1-2}}\n"
	twins     = firstTwin + "@misc{twin, author = {Odo Velra}, title = {Moss}, doi = {10.1234/moss}}\n"
	library   = "lib/all.bib"
	chapter   = "ch/one.tex"
)

// actionAt returns the action with a title, at the key on a line.
func (c *client) actionAt(name string, line uint32, kind, title string) wireAction {
	c.waitForDiagnostics()
	at := protocol.Position{Line: line, Character: 7}
	var actions []wireAction
	context := object{"diagnostics": []any{}, "only": []string{kind}}
	params := object{"textDocument": c.document(name), "range": protocol.Range{Start: at, End: at}, "context": context}
	c.mustCall("textDocument/codeAction", params, &actions)
	i := slices.IndexFunc(actions, func(action wireAction) bool { return strings.Contains(action.Title, title) })
	if i < 0 {
		c.tb.Fatalf("no action %q among %+v", title, actions)
	}
	return actions[i]
}

// A linkedProject is several papers that share a database and a chapter, each by a route of its own.
type linkedProject struct {
	*client
	random *rand.Rand
	// texts holds what the user has in each file, in a buffer or on disk, by the file's first name.
	texts        map[string]string
	libraryPaths []string
	// uncertain is set once a file has a lone CR, for which an edit may be refused.
	uncertain bool
}

func (p *linkedProject) write(name, text string) {
	p.store(name, text)
	p.texts[name] = text
}

// reach returns a name by which a paper's folder reaches a file, and makes the links for it.
func (p *linkedProject) reach(folder, target string) string {
	own := "own" + filepath.Ext(target)
	linked := "to-" + filepath.Dir(target)
	route := p.random.IntN(5)
	switch route {
	case 0:
		return "../" + target
	case 1:
		p.must(os.Symlink("../"+target, p.path(folder+"/"+own)))
		return own
	case 2:
		p.must(os.Link(p.path(target), p.path(folder+"/"+own)))
		return own
	}
	p.must(os.Symlink("../"+filepath.Dir(target), p.path(folder+"/"+linked)))
	if route == 3 {
		return linked + "/../" + target
	}
	return linked + "/" + filepath.Base(target)
}

func (p *linkedProject) addPaper() {
	folder := fmt.Sprint("paper", len(p.texts))
	p.must(os.Mkdir(p.path(folder), 0o755))
	database, input := p.reach(folder, library), p.reach(folder, chapter)
	p.write(folder+"/main.tex", paperCiting(`\cite{moss} é𝒜 \cite{twin} and more \input{`+input+"}", database))
	if !strings.Contains(database, "..") {
		p.libraryPaths = append(p.libraryPaths, folder+"/"+database)
	} else if database[0] == '.' { // a second version, with the same main file
		p.must(os.Mkdir(p.path(folder+"-v2"), 0o755))
		p.must(os.Symlink("../"+folder+"/main.tex", p.path(folder+"-v2/main.tex")))
	}
}

// changeOutside changes an unopened file. It may keep its size and time, so that only the bytes show it.
func (p *linkedProject) changeOutside() {
	names := slices.Sorted(maps.Keys(p.texts))
	name := names[p.random.IntN(len(names))]
	if p.bufferOf(name) != "" || name == library {
		p.addPaper()
		return
	}
	switch p.random.IntN(8) {
	case 0:
		p.write(name, "%\r"+p.texts[name])
		p.uncertain = true
	case 1, 2, 3:
		p.write(name, "% pulled\r\n"+p.texts[name])
	default:
		info, err := os.Stat(p.path(name))
		p.must(err)
		p.write(name, strings.Replace(p.texts[name], `\cite{twin} and more`, `and more \cite{twin}`, 1))
		p.must(os.Chtimes(p.path(name), info.ModTime(), info.ModTime()))
	}
}

func (p *linkedProject) sameFile(a, b string) bool {
	infoA, _ := os.Stat(a)
	infoB, _ := os.Stat(b)
	return os.SameFile(infoA, infoB)
}

// bufferOf returns the name under which a file is open, or "".
func (p *linkedProject) bufferOf(name string) string {
	for open := range p.buffers {
		if p.sameFile(p.path(open), p.path(name)) {
			return open
		}
	}
	return ""
}

// apply edits the files one after the other, as an editor that has one buffer for all paths of a file does.
func (p *linkedProject) apply(edit *wireEdit) {
	if edit == nil {
		return
	}
	for _, change := range edit.DocumentChanges {
		for name, text := range p.texts {
			if p.sameFile(p.path(name), pathOf(change.TextDocument.URI)) {
				p.applyTo(name, text, change.TextDocument.URI, change.Edits)
			}
		}
	}
}

func (p *linkedProject) applyTo(name, text string, address uri.URI, edits []protocol.TextEdit) {
	if open := p.bufferOf(name); open != "" && p.uri(open) != string(address) {
		p.tb.Errorf("%s is open, but the edit is for %s", open, address)
	}
	file := source.New(name, source.Other, text)
	toEdit := func(e protocol.TextEdit) syntax.Edit {
		return syntax.Edit{Span: p.server.mapperOf(file).span(e.Range), New: e.NewText}
	}
	p.texts[name] = source.Change{File: file, Edits: convert(edits, toEdit)}.Apply()
}

func TestEditsAmongLinksAndOutsideChangesAreRightOrRefused(t *testing.T) {
	applied := 0
	for seed := range uint64(*randomSeeds * 15) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			if editLinkedProject(t, rand.New(rand.NewPCG(seed, 13))) {
				applied++
			}
		})
	}
	testenv.ComparedAtLeast(t, applied, *randomSeeds*8)
}

// editLinkedProject reports whether the edit was made.
func editLinkedProject(t *testing.T, random *rand.Rand) bool {
	dir := t.TempDir()
	if random.IntN(2) == 0 {
		link := filepath.Join(t.TempDir(), "workspace")
		if err := os.Symlink(dir, link); err != nil {
			t.Fatal(err)
		}
		dir = link
	}
	p := &linkedProject{client: connect(t, dir), random: random, texts: map[string]string{}, libraryPaths: []string{library}}
	p.write(library, twins)
	p.write(chapter, `\cite{twin} and more \cite{moss}`)
	for range 1 + random.IntN(3) {
		p.addPaper()
	}
	p.mustCall("initialize", object{"rootUri": uri.File(dir), "capabilities": protocol.LSPAny(fullCapabilities)}, nil)
	p.notify("initialized", object{})
	opened := p.libraryPaths[random.IntN(len(p.libraryPaths))]
	p.texts[library] += "% unsaved\n"
	p.open(opened, "bibtex", p.texts[library])
	if random.IntN(2) == 0 {
		p.texts[chapter] = "Unsaved.\n" + p.texts[chapter]
		p.open(chapter, "latex", p.texts[chapter])
	}
	p.waitForDiagnostics()
	for range random.IntN(4) {
		p.changeOutside()
	}

	before := maps.Clone(p.texts)
	var right *strings.Replacer
	switch random.IntN(3) {
	case 0:
		right = strings.NewReplacer("{twin", "{t")
		edit, _ := p.renameAt(opened, 1, 7, "t") // a refusal is judged below
		p.apply(&edit)
	case 1:
		right = strings.NewReplacer(twins, firstTwin, "{twin}", "{moss}")
		p.apply(p.actionAt(opened, 1, "quickfix", "Merge").Edit)
	default:
		right = strings.NewReplacer("1-2", "1--2")
		p.apply(p.actionAt(opened, 0, "source.fixAll", "safe fixes").Edit)
	}
	if p.uncertain && maps.Equal(before, p.texts) {
		return false
	}
	for name, text := range p.texts {
		if want := right.Replace(before[name]); text != want {
			t.Errorf("%s holds\n%s\nwant\n%s", name, text, want)
		}
	}
	return true
}
