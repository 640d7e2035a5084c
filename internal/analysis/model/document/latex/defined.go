package latex

import (
	"strings"

	"bibls/internal/analysis/model/kernel"
	"bibls/internal/analysis/model/toolchain"
)

// Names of the reader's own state.
const (
	engineName     = "the engine"
	incompleteName = "something is unread"
)

// engineCommands are those that documents look for to tell the engine.
var engineCommands = map[string]toolchain.Engine{
	"pdftexversion": toolchain.PDFTeX, "pdfoutput": toolchain.PDFTeX,
	"XeTeXversion": toolchain.XeTeX, "XeTeXrevision": toolchain.XeTeX, "XeTeXinterchartoks": toolchain.XeTeX,
	"directlua": toolchain.LuaTeX, "luatexversion": toolchain.LuaTeX,
	"kanjiskip": toolchain.PTeX, "pfmtname": toolchain.PTeX,
}

func init() {
	is := func(engine toolchain.Engine) func(*reader) truth {
		return func(r *reader) truth { return r.engineIs(engine) }
	}
	conditional("ifpdftex ifPDFTeX", is(toolchain.PDFTeX))
	conditional("ifxetex ifXeTeX", is(toolchain.XeTeX))
	conditional("ifluatex ifLuaTeX ifluahbtex", is(toolchain.LuaTeX))
	conditional("ifptex ifuptex ifpTeX ifupTeX", is(toolchain.PTeX))
	conditional("iftutex ifTUTeX", func(r *reader) truth { return max(r.engineIs(toolchain.PDFTeX), r.engineIs(toolchain.PTeX)).not() })
	conditional("ifpdf", func(r *reader) truth { return max(r.engineIs(toolchain.PDFTeX), r.engineIs(toolchain.LuaTeX)) })
	conditional("ifvtex ifVTeX", func(*reader) truth { return no })
	testsWithVariants("sys_if_engine_pdftex:", is(toolchain.PDFTeX))
	testsWithVariants("sys_if_engine_xetex:", is(toolchain.XeTeX))
	testsWithVariants("sys_if_engine_luatex:", is(toolchain.LuaTeX))
}

// engineIs tells whether LaTeX runs on an engine. If nothing names one, the
// installation's files are read as under pdfTeX, and the project's as under any.
func (r *reader) engineIs(engine toolchain.Engine) truth {
	named := toolchain.Engine(r.named(engineName).number)
	if named != toolchain.PDFTeX {
		return truthOf(named == engine)
	}
	needsUnicode := r.isDefined(r.symbol("ver@fontspec.sty")) == yes
	switch {
	case needsUnicode && (engine == toolchain.PDFTeX || engine == toolchain.PTeX):
		return no
	case r.origin.owner >= project:
		return unknown
	case needsUnicode:
		return truthOf(engine == toolchain.XeTeX)
	}
	return truthOf(engine == toolchain.PDFTeX)
}

// isDefined tells whether LaTeX has a meaning for a command at this point.
func (r *reader) isDefined(s *symbol) truth {
	if s == nil {
		return yes
	}
	// The reader knows commands such as \citep whether or not their package is loaded.
	m := r.lookup(s)
	if m != nil && (m != s.builtin || !s.protected && s.name != "pdfoutput") {
		return yes.unlessUncertain(m)
	}
	if engine, ok := engineCommands[s.name]; ok {
		return r.engineIs(engine)
	}
	_, inKernel := kernel.Lookup(s.name)
	switch {
	case inKernel || m != nil && strings.Contains(s.name, "@") && !strings.HasPrefix(s.name, "ltx@"):
		return yes
	case strings.Contains(strings.ToLower(s.name), "undefined") || s.name == "@nil" || strings.HasPrefix(s.name, "ver@"):
		return no
	case strings.ContainsAny(s.name, ":/") || r.named(incompleteName) != nil || r.isKernelInternal(s.name):
		return unknown
	}
	return no
}

// isUsable is isDefined for LaTeX's tests, to which a command that means \relax is undefined.
func (r *reader) isUsable(s *symbol) truth {
	m := r.lookup(s)
	if m.is("relax") && s.name != "relax" {
		return no.unlessUncertain(m)
	}
	return r.isDefined(s)
}

// isKernelInternal reports whether the installed kernel seems to define a name with an @.
func (r *reader) isKernelInternal(name string) bool {
	if !strings.Contains(name, "@") {
		return false
	}
	if r.internals == nil {
		r.internals = map[string]bool{}
		if format, _ := r.files.Input("latex.ltx", ""); format != nil {
			r.internals = namesDefinedIn(format).names
		}
	}
	return r.internals[name]
}
