package toolchain_test

import (
	"path/filepath"
	"strings"
	"testing"

	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/toolchain"
	"bibls/internal/testenv"
)

type disk struct{}

func (disk) File(path string) (*source.File, error) { return source.Read(path) }

func TestEngineOf(t *testing.T) {
	const main = "paper/main.tex"
	for _, c := range []struct {
		file, text string
		want       toolchain.Engine
	}{
		{main, "% Built with xelatex, once\n", toolchain.PDFTeX},
		{main, "% !TeX program = pdflatex\n", toolchain.PDFTeX},
		{main, "% !TeX program = xelatex\r\n", toolchain.XeTeX},
		{main, "%!TEX TS-program = LuaLaTeX\n", toolchain.LuaTeX},
		{main, "% arara: uplatex: { shell: yes }\n", toolchain.PTeX},
		{main, strings.Repeat("text\n", 200) + "%%% TeX-engine: luatex\n%%% End:\n", toolchain.LuaTeX},
		{"paper/latexmkrc", "$pdf_mode = 5;\n", toolchain.XeTeX},
		{".latexmkrc", "$pdf_mode=1; $pdflatex = \"lualatex %O %S\";\n", toolchain.LuaTeX},
		{"paper/.latexmkrc", "$latex = 'platex -kanji=utf8';\n", toolchain.PTeX},
		{"paper/latexmkrc", "# $pdf_mode = 4;\n$xelatex = 'xelatex -no-pdf';\n", toolchain.PDFTeX},
		{"paper/main.log", "This is XeTeX, Version 3.14\n", toolchain.XeTeX},
		{"paper/main.log", "This is pdfTeX, Version 3.14\nPackage: ifxetex\n", toolchain.PDFTeX},
	} {
		files := map[string]string{main: ""}
		files[c.file] = c.text
		file, err := source.Read(filepath.Join(testenv.WriteFiles(t, files), main))
		if err != nil {
			t.Fatal(err)
		}
		if got := toolchain.EngineOf(disk{}, file); got != c.want {
			t.Errorf("%s with %q: got engine %d, want %d", c.file, c.text, got, c.want)
		}
	}
}

func TestBibTeXOf(t *testing.T) {
	for _, c := range []struct{ comment, rc, want string }{
		{"", "$bibtex_use = 2; $biber = 'biber';", ""},
		{"% !BIB program = bibtex", "", ""},
		{"% !BIB program = bibtex", "$bibtex = 'pbibtex -kanji=euc %O %B';", "pbibtex euc"},
		{"% !BIB TS-program = bibtexu", "$bibtex = 'bibtex8';", "bibtexu"},
		{`% arara: bibtex8: { options: ["--csfile", "cp1251.csf"] }`, "", "bibtex8 cp1251.csf"},
		{"", `$bibtex = "cd out && C:\\tex\\BibTeX8.exe -W -c koi8-r.csf %S";`, "bibtex8 koi8-r.csf"},
		{"", "if ($en) { $bibtex = 'bibtex'; } else { $bibtex = '/usr/bin/upbibtex'; }", "upbibtex"},
		{"", "# $bibtex = 'upbibtex';\n$bibtex = 'bibtex %O %S';", "bibtex"},
	} {
		file, err := source.Read(filepath.Join(testenv.WriteFiles(t, map[string]string{"main.tex": c.comment, "latexmkrc": c.rc}), "main.tex"))
		if err != nil {
			t.Fatal(err)
		}
		got := ""
		if call, by := toolchain.BibTeXOf(toolchain.Settings(disk{}, file)); by != nil {
			got = strings.TrimSpace(call.Engine.Kind.String() + " " + call.Kanji + call.CSFile)
		}
		if got != c.want {
			t.Errorf("%q and %q: got %q, want %q", c.comment, c.rc, got, c.want)
		}
	}
}
