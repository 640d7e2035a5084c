// Package languages says which checker and which features serve each kind of file.
package languages

import (
	"errors"
	"os"
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/feature/bibcheck"
	"bibls/internal/analysis/feature/bibedit"
	"bibls/internal/analysis/feature/bstcheck"
	"bibls/internal/analysis/feature/bstedit"
	"bibls/internal/analysis/feature/citecheck"
	"bibls/internal/analysis/feature/citeedit"
	"bibls/internal/analysis/feature/configcheck"
	"bibls/internal/analysis/feature/format"
	"bibls/internal/analysis/feature/preview"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/config"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
)

var document = ide.Language{Lenses: preview.Lenses, Checker: citecheck.Checker, Editor: citeedit.Editor}

var table = [...]ide.Language{
	source.Bib: {
		Lenses:  preview.Lenses,
		Checker: bibcheck.Checker,
		Editor:  citeedit.WithKeys(bibedit.Editor, bibedit.KeyAt, bibedit.KeySlotAt),
		Format:  format.Edits,
	},
	source.Bst: {
		Checker: bstcheck.Checker,
		Editor:  bstedit.Editor,
		Lenses:  preview.Lenses,
		Format:  format.Edits,
	},
	source.TeX:      document,
	source.Markdown: document,
	source.Typst:    document,
	source.Metadata: {},
	source.Config: {
		Checker: ide.Checker{Rules: []*diag.Rule{&configcheck.BadSetting.Rule}}, // package check runs it on every kind of file
	},
}

// Of returns the language for a kind of file. That of a kind with nothing to offer is empty.
func Of(kind source.Kind) *ide.Language { return &table[kind] }

// Codes returns every diagnostic code, sorted.
func Codes() []string {
	var codes []string
	for _, language := range table {
		for _, rule := range language.Rules {
			codes = append(codes, rule.Code)
		}
	}
	slices.Sort(codes)
	return slices.Compact(codes)
}

// Rule returns a rule with a diagnostic code, or nil.
func Rule(code string) *diag.Rule {
	for _, language := range table {
		if i := slices.IndexFunc(language.Rules, func(r *diag.Rule) bool { return r.Code == code }); i >= 0 {
			return language.Rules[i]
		}
	}
	return nil
}

// DefaultWorkspace returns an empty workspace.
func DefaultWorkspace() *workspace.Workspace { return workspace.New(workspace.Options{Codes: Codes()}) }

// NewWorkspace returns an empty workspace in which flags override all other
// settings. They are keyed as in bibls.toml, and empty ones are not set.
func NewWorkspace(flags map[string]any) (*workspace.Workspace, error) {
	dir, _ := os.Getwd() // without one, paths start at each file
	layer := config.NewLayer("the command line", dir, flags, Codes())
	if len(layer.Problems) > 0 {
		return nil, errors.New(layer.Problems[0].Message)
	}
	return workspace.New(workspace.Options{Codes: Codes(), Flags: layer}), nil
}
