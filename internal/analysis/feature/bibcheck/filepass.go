package bibcheck

import (
	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/config"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/syntax"
)

// A filePass applies the file hooks to a file, for one of its projects.
type filePass struct {
	project *workspace.Project
	file    *source.File
	rule    *rule
	found   []diag.Diagnostic
}

func checkFile(project *workspace.Project, file *source.File, settings *config.Settings) []diag.Diagnostic {
	p := &filePass{project: project, file: file}
	for _, r := range rules {
		if r.file != nil && r.Enabled(settings) {
			p.rule = r
			r.file(p)
		}
	}
	return p.found
}

// report adds a finding in the item that begins at start.
func (p *filePass) report(start int, span syntax.Span, format string, args ...any) *finding {
	f := newFinding(p.rule, span, format, args...)
	p.found = append(p.found, f.Diagnostic(start))
	return f
}
