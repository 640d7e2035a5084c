package bibcheck

import (
	"strings"

	"bibls/internal/analysis/model/bstprobe"
	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/names"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/vm/engine"
	"bibls/syntax/bib"
)

// An environment is all that the check of an item knows beside the databases.
// It is compared with ==, and when any field changes, all items are checked again.
type environment struct {
	dialect bib.Dialect
	table   *schema.Schema
	// ownTypes and ownFields are those of the document's data model, each between commas.
	ownTypes, ownFields string
	// rewrittenFields, in the same form, may not reach LaTeX as they are written.
	rewrittenFields string
	// mixedDialects is set if the dialect is a guess, and there are signs of the other too.
	mixedDialects bool
	// style is nil unless the project has one that can be run.
	style     *bstprobe.Style
	styleFile *source.File
	engine    engine.Engine
	// unknownStyle is set if a style is named but cannot be found or run.
	unknownStyle bool
	// missingDatabase is set if a database cannot be read. Any key or string may be defined there.
	missingDatabase bool
	// unreadInput is set if a part of the document could not be followed. It may name another database.
	unreadInput bool
	// findsUnused is set if entries that nothing cites are to be reported.
	findsUnused bool

	// setting is what the references are typeset under, and knowsDocument says that all of it is known.
	setting       *render.Setting
	knowsDocument bool
	// system makes the bibliography. Without a document it is the dialect's usual one.
	system document.System
	// forLaTeX is set unless the document is in another language.
	forLaTeX bool
	// utf8Reader names the program that stops at bytes which are not UTF-8, or is "".
	utf8Reader string
}

func environmentOf(project *workspace.Project, setting *render.Setting) environment {
	e := environment{
		dialect:         project.Dialect,
		mixedDialects:   project.MixedDialects,
		table:           schema.OfDialect(project.Dialect),
		style:           bstprobe.Of(project.Style),
		engine:          project.Engine.Engine,
		unknownStyle:    project.MissingStyle != nil,
		missingDatabase: len(project.Missing) > 0,
		unreadInput:     !project.Reading.AllCitationsKnown(),
		setting:         setting,
		knowsDocument:   setting.IsKnown(),
		system:          project.Bibliography.System,
		forLaTeX:        project.Bibliography.System.OwnReader() == "",
		utf8Reader:      utf8Reader(*setting, project.Bibliography.System),
	}
	if e.system == document.NoSystem && e.biblatex() {
		e.system = document.Biber
	}
	if latex := project.Reading.LaTeX; latex != nil && e.biblatex() {
		e.ownTypes = "," + strings.Join(latex.DataModel.Types, ",") + ","
		e.ownFields = "," + strings.Join(latex.DataModel.Fields, ",") + ","
		for _, name := range latex.DataModel.Rewritten {
			e.rewrittenFields += "," + e.table.Canonical(name) + ","
		}
	}
	if project.Style != nil {
		e.styleFile = project.Style.File
		e.unknownStyle = e.style == nil
	}
	return e
}

// Budget returns how many entries and extra runs of the style take about a
// millisecond. That is enough for a small file to be complete at once.
func (e environment) Budget() int {
	if e.style != nil {
		return 40
	}
	return 250
}

func (e *environment) biblatex() bool { return e.dialect == bib.Biblatex }

// nameReader is the program that splits names, which under biblatex may still be BibTeX.
func (e *environment) nameReader() names.Reader {
	if e.system == document.BiblatexBibTeX {
		return names.Reader{Dialect: bib.BibTeX, Engine: e.engine}
	}
	return names.Reader{Dialect: e.dialect, Engine: e.engine}
}

// program names whatever reads the database, for messages.
func (e *environment) program() string {
	if !e.forLaTeX {
		return e.system.OwnReader()
	}
	if e.biblatex() {
		return "biber"
	}
	return "BibTeX"
}

// hasType reports whether the style, or else the table, has an entry type.
func (e *environment) hasType(name string) bool {
	if e.style != nil {
		return e.style.HasType(name)
	}
	return e.table.Type(name) != nil
}

func isListed(list, name string) bool {
	return list != "" && strings.Contains(list, ","+strings.ToLower(name)+",")
}
