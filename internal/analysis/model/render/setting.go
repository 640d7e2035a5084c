package render

import (
	"slices"
	"strings"

	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/kernel"
	"bibls/internal/analysis/model/toolchain"
)

// A Setting is what a reference list is typeset under. It is immutable. In the
// zero value nothing is known, so any command may exist.
type Setting struct {
	// LaTeX is nil without a LaTeX document.
	LaTeX  *document.LaTeX
	Engine toolchain.Engine
	// Preamble is the text of the databases' @preamble commands, for a .bbl that is made without them.
	Preamble string
}

// enginePackages are the classes and packages that work under one engine only.
var enginePackages = []struct {
	engine toolchain.Engine
	names  []string
}{
	{toolchain.LuaTeX, strings.Fields(`luatexja luacode luatextra luaotfload lua-ul luatexko luamplib
		ltjsarticle ltjsbook ltjsreport ltjarticle`)},
	{toolchain.XeTeX, strings.Fields("fontspec polyglossia unicode-math mathspec xeCJK xunicode xltxtra xepersian bidi xetexko xgreek")},
	{toolchain.PTeX, strings.Fields(`jarticle jbook jreport tarticle tbook treport ujarticle ujbook ujreport utarticle utbook utreport
		jsarticle jsbook jsreport jlreq otf pxjahyper plautopatch pxchfon pxbabel pxrubrica`)},
}

// SettingOf returns the setting of a document, which may be empty.
func SettingOf(files toolchain.Files, d *document.Document) Setting {
	s := Setting{LaTeX: d.LaTeX}
	if d.LaTeX == nil {
		return s
	}
	s.Engine = toolchain.EngineOf(files, d.Main)
	for _, known := range enginePackages {
		if s.Engine == toolchain.PDFTeX && s.loadsAny(known.names) {
			s.Engine = known.engine
		}
	}
	return s
}

func (s Setting) loadsAny(names []string) bool {
	isNamed := func(p *document.Package) bool { return slices.Contains(names, p.Name) }
	return slices.ContainsFunc(s.LaTeX.Packages, isNamed) || slices.ContainsFunc(s.LaTeX.Classes, isNamed)
}

// A SettingKey is equal for two settings under which all text is typeset alike.
type SettingKey struct {
	definitions uint64
	known       bool
	engine      toolchain.Engine
	preamble    string
}

// Key returns the setting's key.
func (s Setting) Key() SettingKey {
	if s.LaTeX == nil {
		return SettingKey{}
	}
	return SettingKey{s.LaTeX.Definitions.Fingerprint(), s.IsKnown(), s.Engine, s.Preamble}
}

// IsKnown reports whether the document's class and all that it loads were read,
// so that what they do not define does not exist.
func (s Setting) IsKnown() bool {
	return s.LaTeX != nil && len(s.LaTeX.Classes) > 0 && s.LaTeX.Definitions.Complete()
}

// decodingPackages read the bytes beyond ASCII in a way of their own.
var decodingPackages = strings.Fields(`CJK CJKutf8 ctex ctexart ctexbook ctexrep ctexbeamer kotex kotexutf cjkutf8-ko
	ucs bxcjkjatype arabtex`)

// HasOtherInputEncoding reports whether the document says that its text is not plain UTF-8.
func (s Setting) HasOtherInputEncoding() bool {
	return s.LaTeX != nil && s.LaTeX.InputEncoding != "" && s.LaTeX.InputEncoding != "utf8"
}

// DecodesUTF8 reports whether it is certain that pdfLaTeX's kernel reads the
// characters beyond ASCII. It stops at all that are not set up, or are not UTF-8.
func (s Setting) DecodesUTF8() bool {
	return s.IsKnown() && s.Engine == toolchain.PDFTeX && !s.HasOtherInputEncoding() && !s.loadsAny(decodingPackages)
}

// FontEncoding returns the font encoding in which the document's text starts.
func (s Setting) FontEncoding() string {
	if n := len(s.LaTeX.FontEncodings); n > 0 {
		return s.LaTeX.FontEncodings[n-1]
	}
	return kernel.DefaultEncoding
}

// mayUseOneOf reports whether the reference list may be set in one of some font encodings.
func (s Setting) mayUseOneOf(encodings []string) bool {
	chosen, _ := s.LaTeX.Definitions.Lookup("encodingdefault")
	return slices.ContainsFunc(encodings, func(encoding string) bool {
		switch {
		case encoding == "?", encoding == s.FontEncoding(), encoding == strings.TrimSpace(chosen.Body):
			return true
		case encoding == "", strings.Contains(encoding, `\`): // a name that could not be worked out
			return true
		case encoding == "PU", encoding == "PD1": // hyperref's, for bookmarks
			return false
		case s.Engine != toolchain.PDFTeX:
			return true
		}
		// A language of babel switches to its encoding, and loads that if it must. T1 is always loaded, but used only if asked for.
		return s.LaTeX.Package("babel") != nil && (encoding != "T1" || slices.Contains(s.LaTeX.FontEncodings, encoding))
	})
}

// wantsAuthorYear reports whether natbib is certain to need an author and a year in each label.
func (s Setting) wantsAuthorYear() bool {
	return s.IsKnown() && s.LaTeX.Natbib != nil && !s.LaTeX.Natbib.Numbers && !s.LaTeX.Natbib.Uncertain
}

// wantsLabel reports whether apacite reads the items itself, which it cannot without their labels.
func (s Setting) wantsLabel() bool {
	if !s.IsKnown() || s.LaTeX.Natbib != nil {
		return false
	}
	apacite := s.LaTeX.Package("apacite")
	return apacite != nil && !apacite.Uncertain
}

// IsHarmless reports whether the document lets a special character stand in text.
func (s Setting) IsHarmless(char rune) bool {
	return s.LaTeX != nil && strings.ContainsRune(s.LaTeX.Harmless, char)
}
