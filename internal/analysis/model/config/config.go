// Package config reads settings: from bibls.toml, from the editor and from
// flags. A wrong setting is reported by name and left out; the others apply.
package config

import "bibls/internal/syntax/bibfmt"

// Version is the format of bibls.toml that this release reads.
const Version = 1

// Auto is the value of a setting that is left to detection.
const Auto = "auto"

// The values of Settings.Dialect.
const (
	AutoDialect     = Auto
	BibTeXDialect   = "bibtex"
	BiblatexDialect = "biblatex"
)

// Settings are the settings in force for one file.
type Settings struct {
	// Style is a name or a path. It overrides the document's, as do Databases and Dialect.
	Style     string   `json:"style"`
	Databases []string `json:"databases"`
	Dialect   string   `json:"dialect"`
	// Engine is a program of the BibTeX family with its options, or Auto.
	Engine string `json:"engine"`
	// Encoding is that of the databases and styles that are not in Unicode, or Auto.
	Encoding string `json:"encoding"`
	// Exclude holds patterns, as in .gitignore, of the files that are not checked.
	Exclude []string `json:"exclude"`
	// Rules holds the names of severities, by diagnostic code.
	Rules map[string]string `json:"rules"`
	// Citations switches the features in .tex files on.
	Citations bool           `json:"citations"`
	Hints     Hints          `json:"hints"`
	Format    bibfmt.Options `json:"format"`

	// StyleFrom, DatabasesFrom, EngineFrom and ExcludeFrom are the layers that set those four.
	StyleFrom, DatabasesFrom, EngineFrom, ExcludeFrom *Layer `json:"-"`
}

// Hints chooses the inlay hints in styles.
type Hints struct {
	Effects bool `json:"effects"`
	Stack   bool `json:"stack"`
}

// Merge returns the defaults overridden by each layer in turn. Layers may be nil.
func Merge(layers ...*Layer) *Settings {
	s := &Settings{
		Dialect: AutoDialect, Engine: Auto, Encoding: Auto,
		Citations: true, Hints: Hints{Effects: true}, Format: bibfmt.Defaults(),
	}
	for _, layer := range layers {
		if layer == nil {
			continue
		}
		for _, setting := range layer.settings {
			_ = setting.applyTo(s) // a layer holds only settings that apply
			switch setting.path[0] {
			case "style":
				s.StyleFrom = layer
			case "databases":
				s.DatabasesFrom = layer
			case "engine":
				s.EngineFrom = layer
			case "exclude":
				s.ExcludeFrom = layer
			}
		}
	}
	return s
}
