package bibedit

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"bibls/internal/analysis/feature/citeedit"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/config"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax"
)

// editor has the features of keys too, as the server has.
var editor = citeedit.WithKeys(Editor, KeyAt, KeySlotAt)

// A buffer is one open database.
type buffer struct {
	workspace *workspace.Workspace
	file      *source.File
}

func openBuffer(dir, text string, settings map[string]any) *buffer {
	b := &buffer{
		workspace.New(workspace.Options{Flags: config.NewLayer("the test", dir, settings, nil)}),
		source.New(filepath.Join(dir, "refs.bib"), source.Bib, text),
	}
	b.workspace.Put(b.file)
	return b
}

func (b *buffer) edit(start, end int, text string) {
	b.file = b.file.Edit(syntax.Edit{Span: syntax.Span{Start: start, End: end}, New: text})
	b.workspace.Put(b.file)
}

func (b *buffer) at(offset int) ide.Request {
	return ide.Request{Snapshot: b.workspace.Snapshot(), File: b.file, Span: syntax.Span{Start: offset, End: offset}}
}

func (b *buffer) whole() ide.Request { return ide.WholeFile(b.workspace.Snapshot(), b.file) }

var dialects = []map[string]any{{"dialect": "bibtex"}, {"dialect": "biblatex"}}

const valid = `% Bogs
@preamble{"\def\x{}" # "y"}
@string{bog = "B{\"o}g" # jan}
@article{peat, % a remark
  author = {Jo Müller and Fen, Ida},
  journal = bog # " A", year = 1999,
  note = "See \cite{wet,x} http://a.b/c",
  crossref = {wet}, ids = {p, q}}
@comment{a {b}}
@book(wet, editor = {Jo Müller}, title = {Jo Müller}, doi = {10.1000/x}, file = {:a.pdf:PDF})
`

var broken = []string{
	"", "@", "@@", "@{", "@a{", "@a{,", "@a{=", "@a(k,=#", "@a{ ", "@a{\n\n", "@ a {k}", "@a(%c", "@a{k,,b,c=,d=#,e={", "x@y{z",
	"@string{", "@string{a", "@string{a=a}@string{a=a#a,b=a}", "@string{=}", "@preamble{", "@preamble{a#", "@preamble{}", "@comment", "@comment{",
	"@a{k,\r\n  b = \"c\\\"o\r\n  d = {e\r\n\r\n@f{g h, i = 1 2}\r", "@a{%c\nk,%d\n%e\nb%f\n=%g\nc%h\n#%i\nd}",
	"@a{k, author = {and and , and {}, and }, editor = {}, keywords = {,{,},}, crossref = k # {}, xdata = {,}}",
	"@a{k, title = {\\cite{\\cite{a,}{}}}, note = {\\cites{a}{k,", "@a{k, url = {://http://}, file = {;:;::\\}, doi = 1, eprint = }",
	"@a{É, author = {É}, title = {\u0301 ½ 中}, year = {٣}}@b{é, crossref = {É}}", "\ufeff@a{\u00a0, b = {\\", "% (at)a{k,\n% }\n%\n% (at)b{",
	"@a{k,\n  b = {c}\n  d\n  e =\n  f = g #\n}}}\n@a{k}\n@a{k,\n OPT = 1, OPTb = 2}",
}

func TestEveryFeatureAtEveryOffset(t *testing.T) {
	dir := t.TempDir()
	for _, settings := range dialects {
		for _, text := range append(broken, valid) {
			askEverything(t, openBuffer(dir, text, settings))
		}
	}
}

func TestEveryFeatureWhileTyping(t *testing.T) {
	for _, settings := range dialects {
		b := openBuffer(t.TempDir(), "\n@misc{next, title = {Next}}\n", settings)
		for at, char := range valid {
			b.edit(at, at, string(char))
			askAt(t, b, at+utf8.RuneLen(char))
			askWhole(t, b)
		}
	}
}

func TestEveryFeatureOnRandomTokens(t *testing.T) {
	pieces := strings.Split("@a{|@a{k,|@a(k,|@string{|@preamble{|@comment{|}|}|{|)|\"|,|,|=|#|%|\n|\r\n| |k|é|1|k=|author={|crossref=|ids={|file={|\\cite{| and |\\\"o|@", "|")
	dir := t.TempDir()
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		text := ""
		for range 2 + random.IntN(12) {
			text += pieces[random.IntN(len(pieces))]
		}
		askEverything(t, openBuffer(dir, text, dialects[seed%2]))
	}
}

func FuzzEveryFeature(f *testing.F) {
	for _, text := range broken {
		f.Add(text, len(text)%2 == 0)
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, text string, biblatex bool) {
		askEverything(t, openBuffer(dir, strings.ToValidUTF8(cutAt(text, 200), "?"), dialects[oneIf(biblatex)]))
	})
}

func askEverything(t *testing.T, b *buffer) {
	text := b.file.Text.String()
	for at := range text + " " {
		if !strings.HasPrefix(text[max(at-1, 0):], "\r\n") || at == 0 {
			askAt(t, b, at)
		}
	}
	askWhole(t, b)
}

// A checker tests answers for what the protocol demands of them.
type checker struct {
	*testing.T
	ide.Request
}

func (c checker) expect(holds bool, format string, args ...any) {
	if !holds {
		c.Helper()
		c.Fatalf("%s\nat %v in %q", fmt.Sprintf(format, args...), c.Span, c.File.Text.String())
	}
}

func (c checker) logPanic() {
	if cause := recover(); cause != nil {
		c.Logf("at %v in %q", c.Span, c.File.Text.String())
		panic(cause)
	}
}

func (c checker) span(span syntax.Span) {
	c.Helper()
	c.expect(0 <= span.Start && span.Start <= span.End && span.End <= c.File.Text.Len(), "%v is no span of the text", span)
	c.expect(utf8.ValidString(c.File.Text.Slice(span)), "%v cuts a character", span)
}

func (c checker) changes(changes []source.Change) {
	for _, change := range changes {
		edits := slices.SortedStableFunc(slices.Values(change.Edits), func(a, b syntax.Edit) int { return a.Span.Start - b.Span.Start })
		for i, edit := range edits {
			c.span(edit.Span)
			c.expect(i == 0 || edits[i-1].Span.End <= edit.Span.Start, "edits overlap: %v", edits)
		}
	}
}

func (c checker) symbols(symbols []ide.Symbol, within syntax.Span) {
	for _, symbol := range symbols {
		c.span(symbol.Span)
		c.expect(strings.TrimSpace(symbol.Name) != "" && contains(symbol.Span, symbol.NameSpan) && contains(within, symbol.Span), "bad symbol %+v", symbol)
		c.symbols(symbol.Children, symbol.Span)
	}
}

func contains(outer, inner syntax.Span) bool {
	return outer.Start <= inner.Start && inner.End <= outer.End
}

func askAt(t *testing.T, b *buffer, at int) {
	ctx, r := t.Context(), b.at(at)
	c := checker{t, r}
	defer c.logPanic()
	list, _ := editor.Complete(ctx, r)
	line := r.File.Text.Line(r.File.Text.LineAt(at))
	for _, item := range list.Items {
		c.expect(item.Label != "" && item.Replace.Touches(at) && contains(line, item.Replace), "bad completion %+v", item)
	}
	if hover, _ := editor.Hover(ctx, r); hover != nil {
		c.span(hover.Span)
		c.expect(hover.Span.Touches(at) && hover.Doc.Plain != "", "bad hover %+v", hover)
	}
	places, _ := editor.Definition(ctx, r)
	found, _ := editor.Occurrences(ctx, r, at%2 == 0)
	for _, occurrence := range found {
		places = append(places, occurrence.Location)
	}
	for _, place := range places {
		c.span(place.Span)
	}
	name, _ := editor.PrepareRename(ctx, r)
	changes, err := editor.Rename(ctx, r, "fresh")
	c.changes(changes)
	c.expect(err != nil || (name != nil) == (changes != nil), "preparing gave %v, and renaming %v", name, changes)
	spans, _ := editor.Selections(ctx, r)
	inner := r.Span
	for _, span := range spans {
		c.span(span)
		c.expect(contains(span, inner), "selections do not nest: %v", spans)
		inner = span
	}
	for _, end := range []int{at, line.End, r.File.Text.Len()} {
		c.Span.End = end
		offers, _ := editor.Refactor(ctx, c.Request)
		for _, offer := range offers {
			c.changes(offer.Changes)
		}
	}
}

func askWhole(t *testing.T, b *buffer) {
	ctx, r := t.Context(), b.whole()
	c := checker{t, r}
	defer c.logPanic()
	symbols, _ := editor.Outline(ctx, r)
	c.symbols(slices.Concat(symbols, editor.Search(ctx, r, "", 10), editor.Search(ctx, r, "a", 1)), r.Span)
	folds, _ := editor.Folds(ctx, r)
	for _, fold := range folds {
		c.span(fold.Span)
	}
	links, _ := editor.Links(ctx, r)
	for _, link := range links {
		c.span(link.Span)
	}
	tokens, _ := editor.Tokens(ctx, r)
	for i, token := range tokens {
		c.span(token.Span)
		c.expect(i == 0 || tokens[i-1].Span.End <= token.Span.Start, "tokens are out of order: %v", tokens)
	}
}
