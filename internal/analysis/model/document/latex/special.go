package latex

import (
	"cmp"
	"slices"
	"strings"

	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/source"
)

// specialPackages are not run. They choose further files in ways that are hard to follow, and easy to state.
var specialPackages map[string]func(*reader, *source.File)

func init() {
	specialPackages = map[string]func(*reader, *source.File){
		"fontenc.sty":  (*reader).loadFontEncodings,
		"inputenc.sty": (*reader).skim,
		"xunicode.sty": (*reader).skim,
		"babel.sty":    (*reader).loadLanguages,
		"biblatex.sty": (*reader).loadBiblatex,
		"expl3.sty":    func(*reader, *source.File) {},
		"xparse.sty":   func(*reader, *source.File) {},
	}
}

// splitters give a document several bibliographies, by redefining \bibliography.
var splitters = []string{"chapterbib", "bibunits", "multibib", "bibtopic"}

// biblatexCommands mean nothing to the bibliography without that package.
var biblatexCommands = []string{"addbibresource", "printbibliography"}

func (r *reader) loadFontEncodings(*source.File) {
	for _, encoding := range r.optionsOf("fontenc.sty") {
		r.includeOnce(strings.ToLower(encoding) + "enc.def")
	}
}

func (r *reader) loadLanguages(file *source.File) {
	r.skim(file)
	r.skimAll("babel.def")
	for _, option := range slices.Concat(r.classOptions(), r.optionsOf("babel.sty")) {
		language := strings.TrimPrefix(option, "main=")
		if !strings.ContainsAny(language, `=\`) {
			r.loadLanguage(language)
		}
	}
}

// languageFiles names babel's file for the languages in which that differs from the option.
var languageFiles = map[string]string{
	"russian": "russianb", "ukrainian": "ukraineb", "hebrew": "rlbabel", "hungarian": "magyar", "polutonikogreek": "greek",
	"nynorsk": "norsk", "lowersorbian": "lsorbian", "uppersorbian": "usorbian",
}

// scriptEncodings are the font encodings that a language loads by itself, in ways that are hard to follow.
var scriptEncodings = []string{"T2A", "LGR", "T5", "L7x", "HE8", "LHE", "LTH", "LAE"}

func (r *reader) loadLanguage(language string) {
	name := cmp.Or(languageFiles[language], language) + ".ldf"
	file := r.find(name).file
	if file == nil {
		return
	}
	r.beginCode()
	r.setText("CurrentOption", language)
	r.includeOnce(name)
	for _, encoding := range scriptEncodings {
		if strings.Contains(file.Contents(), "{"+encoding+"}") {
			r.beginCode()
			r.includeOnce(strings.ToLower(encoding) + "enc.def")
		}
	}
}

func (r *reader) skimAll(files ...string) {
	for _, file := range files {
		if found := r.find(file); found.file != nil {
			r.skim(found.file)
		}
	}
}

func (r *reader) loadBiblatex(file *source.File) {
	for _, needed := range []string{"etoolbox", "keyval", "ifthen", "url"} {
		r.load(name{text: needed}, ".sty", nil)
	}
	r.skim(file)
	r.skimAll("blx-compat.def", "biblatex.def", "blx-case-latex2e.sty")
	loaded := document.Package{Options: r.optionsOf("biblatex.sty")}
	option := func(key string) string {
		value, _ := loaded.Option(key)
		return value
	}
	if value, ok := loaded.Option("natbib"); ok && value != "false" {
		r.skimAll("blx-natbib.def")
	}
	references := cmp.Or(option("bibstyle"), option("style"), "numeric")
	citations := cmp.Or(option("citestyle"), option("style"), "numeric")
	for _, file := range []string{
		option("datamodel") + ".dbx", references + ".dbx", citations + ".dbx", "biblatex-dm.cfg",
		references + ".bbx", citations + ".cbx", "biblatex.cfg",
	} {
		r.beginCode()
		r.includeOnce(file)
	}
}

// wellKnown are classes and packages that set no style and load no package for
// citations, or that the reader knows by name. Without TeX they need no finding.
const wellKnown = ` article.cls report.cls book.cls letter.cls minimal.cls proc.cls standalone.cls memoir.cls beamer.cls
	scrartcl.cls scrreprt.cls scrbook.cls amsart.cls amsbook.cls amsproc.cls extarticle.cls extreport.cls IEEEtran.cls llncs.cls
	natbib biblatex cite chapterbib bibunits multibib bibtopic bibentry csquotes tocbibind doi url xurl hyperref bookmark cleveref
	amsmath amssymb amsfonts amsthm mathtools bm mathrsfs siunitx mhchem physics latexsym
	inputenc fontenc babel polyglossia fontspec unicode-math lmodern textcomp microtype times mathptmx mathpazo helvet courier
	graphicx graphics color xcolor tikz pgfplots epsfig float caption subcaption subfig wrapfig rotating pdfpages
	booktabs array tabularx longtable multirow multicol enumitem enumerate listings minted verbatim fancyvrb comment
	algorithm algorithmic algorithm2e algpseudocode geometry fancyhdr setspace titlesec parskip appendix lineno authblk
	etoolbox ifthen xifthen xparse calc xspace iftex ifxetex ifluatex ifpdf keyval xkeyval kvoptions import subfiles standalone
	todonotes lipsum soul ulem acronym glossaries glossaries-extra makeidx filecontents `

func isWellKnown(file string) bool {
	return slices.Contains(strings.Fields(wellKnown), strings.TrimSuffix(file, ".sty"))
}
