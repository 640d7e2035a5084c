package bibcheck

import (
	"maps"
	"slices"
	"strings"

	"bibls/internal/analysis/model/bstprobe"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/scan"
	"bibls/syntax/bib"
)

// A setting is all that a verdict depends on outside the databases.
type setting struct {
	id      string // the ledger's
	dialect bib.Dialect
	table   *schema.Schema
	// style is nil unless the project has one that can be run.
	style     *bstprobe.Style
	styleFile *source.File
	// unknownStyle is set if a style is named but cannot be found or run.
	unknownStyle bool
	// incomplete is set if a database is missing, in which anything may be defined.
	incomplete bool

	roles map[string]*role // by a field's name as it is written
}

func newSetting(project *workspace.Project) *setting {
	s := &setting{
		id: ledgerID(project), dialect: project.Dialect, table: schema.OfDialect(project.Dialect),
		style: bstprobe.Of(project.Style), styleFile: styleFileOf(project),
		incomplete: len(project.Missing) > 0, roles: map[string]*role{},
	}
	s.unknownStyle = project.MissingStyle != nil || project.Style != nil && s.style == nil
	return s
}

// clone returns a setting for another goroutine.
func (s *setting) clone() *setting {
	other := *s
	other.roles = maps.Clone(s.roles)
	return &other
}

// holdsFor reports whether the setting is still that of a project with the ledger's id.
func (s *setting) holdsFor(project *workspace.Project) bool {
	return s != nil && s.styleFile == styleFileOf(project) &&
		(s.styleFile != nil || s.unknownStyle == (project.MissingStyle != nil))
}

func styleFileOf(project *workspace.Project) *source.File {
	if project.Style == nil {
		return nil
	}
	return project.Style.File
}

func (s *setting) biblatex() bool { return s.dialect == bib.Biblatex }

// program names whatever reads the database, for messages.
func (s *setting) program() string {
	if s.biblatex() {
		return "biber"
	}
	return "BibTeX"
}

// A role is what a field's name means in a setting.
type role struct {
	spelt   string
	written string // in lower case
	name    string // with an alias resolved
	kind    schema.Kind
	// read is set if the style or the table has the field. No program looks at the others.
	read bool
	// familiar is set if any dialect or well-known style has the field.
	familiar bool
	// slipFor is the field that this one seems a misspelling of.
	slipFor string
	// identifies is set if the field helps to tell one work from another.
	identifies bool
	// bit is the same for equal names, and seldom for others.
	bit uint64
}

func (s *setting) roleOf(written string) *role {
	if r := s.roles[written]; r != nil {
		return r
	}
	const mostRoles = 4096 // every keystroke in a name makes a new one
	if len(s.roles) >= mostRoles {
		clear(s.roles)
	}
	written = strings.Clone(written)
	lower := scan.Lower(written)
	r := &role{spelt: written, written: lower, name: lower, kind: schema.KindOf(lower), bit: 1 << (stringName(lower) % 64)}
	if s.style != nil {
		r.read = slices.Contains(s.style.Fields(), lower)
	} else if field := s.table.Field(lower); field != nil {
		r.read, r.name, r.kind = true, s.table.Canonical(lower), field.Kind
	}
	if !r.read {
		r.slipFor = s.slipFor(lower)
	}
	r.familiar, r.identifies = schema.Describe(lower) != nil, identifiesWork(r.name)
	s.roles[written] = r
	return r
}

// isProse reports whether the field holds TeX text.
func (r *role) isProse() bool {
	return r.kind == schema.Text || r.kind == schema.List || r.kind == schema.Names
}
