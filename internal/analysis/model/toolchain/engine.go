package toolchain

import (
	"path/filepath"
	"slices"
	"strings"

	"bibls/internal/analysis/model/source"
)

// An Engine is the TeX that LaTeX runs on.
type Engine uint8

// The engines. PTeX includes upTeX.
const (
	PDFTeX Engine = iota
	XeTeX
	LuaTeX
	PTeX
)

// EngineOf returns the engine that a document's settings ask for, or else the one
// that wrote its log. It is PDFTeX if nothing speaks for another.
func EngineOf(files Files, main *source.File) Engine {
	for _, setting := range Settings(files, main) {
		if engine := setting.engine(); engine != PDFTeX {
			return engine
		}
	}
	log, err := files.File(strings.TrimSuffix(main.Path, filepath.Ext(main.Path)) + ".log")
	if err != nil {
		return PDFTeX
	}
	return engineNamedIn(log.Text.Slice(log.Text.Line(0)))
}

// engineSettings are those whose value names the program. latexmk's $xelatex
// and $lualatex are not among them: they only say how to start it, if it is chosen.
var engineSettings = []string{"tex program", "lw recipe", "arara", "tex-engine", "$latex", "$pdflatex"}

func (s Setting) engine() Engine {
	switch {
	case s.Name == "$pdf_mode" && s.Value == "4":
		return LuaTeX
	case s.Name == "$pdf_mode" && s.Value == "5":
		return XeTeX
	case slices.Contains(engineSettings, s.Name):
		return engineNamedIn(s.Value)
	}
	return PDFTeX
}

// engineNames holds parts of the names of programs.
var engineNames = []struct {
	engine Engine
	names  []string
}{
	{XeTeX, []string{"xelatex", "xetex", "tectonic"}},
	{LuaTeX, []string{"lualatex", "luatex", "luahbtex"}},
	{PTeX, []string{"platex", "ptex"}},
}

func engineNamedIn(command string) Engine {
	command = strings.ToLower(command)
	for _, known := range engineNames {
		if slices.ContainsFunc(known.names, func(name string) bool { return strings.Contains(command, name) }) {
			return known.engine
		}
	}
	return PDFTeX
}
