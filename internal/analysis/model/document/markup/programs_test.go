package markup_test

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"bibls/internal/analysis/model/workspace"
	"bibls/internal/testenv"
)

var seed = flag.Uint64("seed", 1, "the seed of the generated documents")

// In these pieces each K becomes a key of its own, and each I a run of inline pieces.
var (
	markdownInlines = []string{
		"word", "@K", "[@K]", "[see -@K, p. 3; @K]", "@K [p. 3]", "@K.", "(@K, too)", "@{K.}", "@K:a.b", "@K--x", "@K/é", "a-@K", "*@K*",
		"odo@K.org", "a.@K", "`@K`", "``a ` @K``", `\@K`, "$a @K$", "$$ @K $$", "$5 and @K or $6", "<!-- @K -->", "<http://a.org/@K>",
		"[a @K](http://a.org/@K)", `<span title="@K">@K</span>`, `\foo{@K}`, "^[note @K]", `so [a]{title="@K"}`, "é@K",
	}
	markdownBlocks = []string{
		"A I", "A I\nand I", "A I\n    and I", "# A I", "> A I\n> and I", "> A\n>\n>     @K", "A\n\n    @K", "A\n\n\t@K",
		"```\n@K\n\n@K\n```", "~~~~ r\n~~~\n@K\n~~~~", "A I\n```\n@K\n\n```", "<!--\n\n@K\n\n-->", "::: note\nA I\n:::",
		"- A I\n- B I\n\n    C I", "1. A I\n\n    - B I\n\n        C I", "- A\n\n      @K", "- A\n\n  ```\n  @K\n\n  ```",
		"Term\n\n:   A I\n\n    B I", "A[^N]\n\n[^N]: B I\n\n    C I", "[N]: http://a.org/@K", "(@N) A I\n\nSee @N here",
		"\\begin{foo}\n@K\n\n\\end{foo}", "<pre>\n@K\n</pre>", "| a | b |\n|---|---|\n| @K | `@K` |",
	}
	typstInlines = []string{
		"word", "@K", "@K.", "@K[p. @K]", "@K:a.b:", "a@K", `\@K`, "`@K`", "```c @K ` ```", "/* @K /* @K */ @K */", "https://a.org/@K",
		"#cite(<K>)", `#cite(form: "prose", <K>)`, `#cite(label("K"))`, "#ref(<K>)", "#emph[@K]", `#text("@K")`, `"@K"`, "[@K]",
		`$a "@K" #[@K]$`, `#{ "@K"; [@K] }`, `#if true [@K] else [b] "@K"`, `#box(inset: 1pt)[@K]`, `#"a".len() "@K"`, "#context [@K]",
	}
	typstBlocks = []string{
		"A I", "- A I\n- B I", "= A <N>\nSee @N and I", "A I // @K", "```\n@K\n\n```", "#let N = \"@K\"\nA I", "#set text(lang: \"en\"); A I",
		"#figure([a], caption: [b]) <N>\n#ref(<N>) I", "#for x in (1,) [I]", "#{\n  // @K\n  let a = \"]\"\n  [I]\n}",
	}
)

func generate(blocks, inlines []string) string {
	random := rand.New(rand.NewPCG(*seed, 1))
	var text strings.Builder
	for n := range 400 {
		block := regexp.MustCompile("I").ReplaceAllStringFunc(blocks[random.IntN(len(blocks))], func(string) string {
			return inlines[random.IntN(len(inlines))] + " " + inlines[random.IntN(len(inlines))]
		})
		text.WriteString(strings.ReplaceAll(block, "N", fmt.Sprint("name", n)) + "\n\nNext\n\n")
	}
	n := 0
	return regexp.MustCompile("K").ReplaceAllStringFunc(text.String(), func(string) string {
		n++
		return fmt.Sprint("k", n)
	})
}

func citedKeys(t *testing.T, path string) (keys []string) {
	snapshot := workspace.New(workspace.Options{}).Snapshot()
	file, err := snapshot.File(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, citation := range snapshot.Project(file).Citations {
		keys = append(keys, citation.Key)
	}
	return keys
}

func run(t *testing.T, dir, program string, args ...string) string {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	command := exec.CommandContext(ctx, testenv.Tool(t, program), args...)
	command.Dir = dir
	output, err := command.CombinedOutput()
	if err != nil && strings.Contains(string(output), "No module named") {
		testenv.Missing(t, "Typst", "typst from PyPI")
	}
	if err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	return string(output)
}

func compare(t *testing.T, text string, got []string, output, keyPattern string) {
	var want []string
	for _, match := range regexp.MustCompile(keyPattern).FindAllStringSubmatch(output, -1) {
		want = append(want, match[1])
	}
	testenv.ComparedAtLeast(t, len(want), 300)
	for _, key := range slices.Concat(got, want) {
		if ours := slices.Contains(got, key); ours != slices.Contains(want, key) {
			t.Errorf("%s: cited for bibls only: %v, in %q", key, ours, regexp.MustCompile(`.*`+regexp.QuoteMeta(key)+`.*`).FindString(text))
		}
	}
}

func TestSameKeysAsPandoc(t *testing.T) {
	text := "---\nbibliography: refs.bib\nnocite: |\n  @first, @second\n# @comment\n---\n\n" + generate(markdownBlocks, markdownInlines)
	dir := testenv.WriteFiles(t, map[string]string{"paper.md": text, "refs.bib": ""})
	compare(t, text, citedKeys(t, filepath.Join(dir, "paper.md")), run(t, dir, "pandoc", "-t", "json", "paper.md"), `"citationId":"([^"]*)"`)
}

func TestSameKeysAsTypst(t *testing.T) {
	text := "#set heading(numbering: \"1\")\n" + generate(typstBlocks, typstInlines) + `#bibliography("refs.bib")`
	var database strings.Builder
	for _, key := range regexp.MustCompile(`k\d+(:a\.b)?`).FindAllString(text, -1) {
		fmt.Fprintf(&database, "@book{%s, title = {T}}\n", key)
	}
	dir := testenv.WriteFiles(t, map[string]string{"paper.typ": text, "refs.bib": database.String()})
	output := run(t, dir, "python3", "-c", `import typst; print(typst.query("paper.typ", "cite", field="key", ignore_system_fonts=True))`)
	compare(t, text, citedKeys(t, filepath.Join(dir, "paper.typ")), output, `"<([^"]*)>"`)
}
