package toolchain

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"bibls/internal/analysis/model/texpath"
	"bibls/internal/syntax/charset"
	"bibls/internal/vm/engine"
)

// commandWords splits a command line, or a directive of arara, into its words.
func commandWords(command string) []string {
	return strings.FieldsFunc(command, func(r rune) bool { return strings.ContainsRune(" \t'\":,[]{}", r) })
}

// ParseBibTeX reads a command that runs a program of the BibTeX family, such
// as "/usr/bin/bibtex8 -c cp1251.csf %O %S". The error is for the program's options.
func ParseBibTeX(command string) (call engine.Call, found bool, err error) {
	for _, step := range strings.FieldsFunc(command, func(r rune) bool { return r == ';' || r == '&' || r == '|' }) {
		words := commandWords(step)
		for i, word := range words {
			name := strings.ToLower(word[strings.LastIndexAny(word, `/\`)+1:])
			if kind, err := engine.Parse(strings.TrimSuffix(name, ".exe")); err == nil {
				call, err = engine.ParseArguments(kind, words[i+1:])
				return call, true, err
			}
		}
	}
	return call, false, nil
}

// BibTeXOf returns the program of the BibTeX family that some settings ask for, and the
// setting that does. A latexmkrc may choose between several, and then plain BibTeX counts last.
func BibTeXOf(settings []Setting) (call engine.Call, by *Setting) {
	for i, setting := range settings {
		if !slices.Contains([]string{"bib program", "arara", "$bibtex"}, setting.Name) {
			continue
		}
		named, found, _ := ParseBibTeX(setting.Value) // The options before an unknown one still count.
		switch {
		case named.Engine.Kind != engine.BibTeX:
			return named, &settings[i]
		// In a magic comment, "bibtex" stands for whichever program the editor has in place of biber.
		case found && setting.Name != "bib program":
			call, by = named, &settings[i]
		}
	}
	return call, by
}

// NamesUpTeX reports whether some settings ask for upLaTeX.
func NamesUpTeX(settings []Setting) bool {
	return slices.ContainsFunc(settings, func(s Setting) bool {
		return slices.Contains(engineSettings, s.Name) && strings.Contains(strings.ToLower(s.Value), "uplatex")
	})
}

// EncodingOf returns the legacy encoding that a magic comment or an option -kanji names, or else UTF8.
func EncodingOf(settings []Setting) charset.Form {
	for _, setting := range settings {
		name := setting.Value
		if setting.Name != "tex encoding" {
			_, name, _ = strings.Cut(name, "-kanji=")
			name, _, _ = strings.Cut(name, " ")
		}
		if form, _ := charset.Parse(name); form.IsLegacy() {
			return form
		}
	}
	return charset.UTF8
}

// CSFileOf returns the name of the .csf file that a call of BibTeX8 reads. It is "" if the call names none and no TeX is installed.
func CSFileOf(ctx context.Context, finder *texpath.Finder, call engine.Call) string {
	name := call.CSFile
	if name == "" {
		name = finder.Variable(ctx, "BIBTEX_CSFILE")
	}
	if name != "" && filepath.Ext(name) == "" {
		name += ".csf"
	}
	return name
}

// WithLocale returns BibTeXu with the environment's locale in place of the options that it lacks.
func WithLocale(e engine.Engine) engine.Engine {
	locale := cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_MESSAGES"), os.Getenv("LANG"))
	e.Language = cmp.Or(e.Language, locale)
	e.Location = cmp.Or(e.Location, locale)
	return e
}
