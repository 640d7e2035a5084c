package workspace

import (
	"strings"

	"bibls/internal/analysis/model/render"
)

// Typesetting returns what the project's references are typeset under, with the @preambles of its databases.
func (p *Project) Typesetting() render.Setting {
	setting := render.SettingOf(p.snapshot, p.Reading)
	if setting.LaTeX != nil && len(p.Databases) > 0 {
		setting.Preamble = strings.Join(p.Database().PreambleValues(), "")
	}
	return setting
}
