package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bibls/internal/testenv"
)

var banner = regexp.MustCompile(`(?m)^This is u?pBibTeX.*\n`)

// TestOtherEnginesAreDropIns runs each real program, and bibls in its place, with the
// same arguments and environment.
func TestOtherEnginesAreDropIns(t *testing.T) {
	testenv.EnginePath(t, "upbibtex", "jplain.bst")
	testenv.EnginePath(t, "bibtex8", "cp1251.csf")
	files := map[string]string{"own.csf": "\\lowupcase{\n^^e9\n}\n\\order{\nZ z\nA-Y\n}\n"}
	addJob := func(name, style string, authors ...string) {
		files[name+".aux"] = "\\citation{*}\n\\bibstyle{" + style + "}\n\\bibdata{" + name + "}\n"
		for i, author := range authors { // A missing journal draws a warning.
			files[name+".bib"] += "@article{" + string(rune('a'+i)) + ", author = {" + author + "}, title = {MOSS}, year = 1999}\n"
		}
	}
	addJob("latin", "abbrv", "Zeta, Ina", "Öl, Žofka", "Oma, Émile", "Яма, Иван")
	addJob("cp1251", "abbrv", "\xdf\xec\xe0, \xc8\xe2\xe0\xed", "\xa8\xeb\xea\xe8\xed, \xde\xe3", "\xc4\xee\xec, \xc0\xed")
	addJob("utf8", "jalpha", "山田　太郎、鈴木 花子", "亜 一", "Émile Zola")
	addJob("sjis", "jplain", "\x93\xfa\x96{ \x83\\") // with the bytes of a brace and a backslash
	addJob("euc", "jplain", "\xc6\xfc\xcb\xdc \xa5\xbd")
	addJob("jis", "jplain", "\x1b$BF|K\\\x1b(B \x1b$B%=\x1b(B")
	for _, line := range []string{
		"bibtex8 -c cp1251.csf cp1251", "bibtex8 -W --mstrings 40000 --cs=cp1251 -M 1 cp1251.aux", "BIBTEX_CSFILE=cp1251.csf bibtex8 cp1251",
		"bibtex8 -Hcown.csf latin", "bibtex8 -c absent latin", "bibtex8 --8bit latin", "bibtex8 -7 latin", "bibtex8 -8 none",
		"LC_ALL=C bibtexu latin", "LC_ALL=sv_SE.UTF-8 bibtexu latin", "bibtexu -l tr --location ru -B latin",
		"upbibtex utf8", "upbibtex -terse -kanji-internal=euc utf8", "upbibtex -kanji=sjis sjis", "upbibtex -kanji=none utf8", "upbibtex none",
		"pbibtex utf8", "pbibtex -kanji=sjis sjis", "PTEX_KANJI_ENC=euc pbibtex euc", "pbibtex --kanji jis jis",
	} {
		t.Run(line, func(t *testing.T) {
			t.Parallel()
			words := strings.Fields(line)
			at := slices.IndexFunc(words, func(word string) bool { return !strings.Contains(word, "=") })
			outcome := func(program ...string) testenv.Run {
				dir := testenv.WriteFiles(t, files)
				stdout, status := runIn(t, dir, words[:at], append(program, words[at+1:]...)...)
				bbl, _ := os.ReadFile(filepath.Join(dir, strings.TrimSuffix(words[len(words)-1], ".aux")+".bbl")) // absent if the job is
				return testenv.Run{Status: status, Terminal: banner.ReplaceAllString(stdout, ""), BBL: string(bbl)}
			}
			want := outcome(testenv.Tool(t, words[at]))
			if !strings.HasSuffix(line, " none") && !strings.Contains(want.BBL, `\bibitem`) {
				t.Errorf("the real program wrote no list: %s", want.Terminal)
			}
			if diff := cmp.Diff(want, outcome("bibls", "bibtex", "--engine", words[at])); diff != "" {
				t.Errorf("-%s +bibls:\n%s", words[at], diff)
			}
		})
	}
}

func TestTheNameOfALinkChoosesTheEngine(t *testing.T) {
	for link, want := range map[string]int{"bin/bibtex8": 3, "BibTeXu.exe": 3, "upbibtex": 1} {
		if status := run([]string{link, "absent"}); status != want {
			t.Errorf("%s exits with %d for an absent job, want %d", link, status, want)
		}
	}
}
