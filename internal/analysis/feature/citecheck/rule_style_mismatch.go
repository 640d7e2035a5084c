package citecheck

import (
	"fmt"
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstprobe"
	"bibls/internal/analysis/model/commands"
	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

var styleMismatch = &rule{
	Rule: diag.Rule{
		Code:     "style-mismatch",
		Severity: diag.Warning,
		Summary:  "LaTeX stops on what the style writes, whatever the entries hold.",
		Doc: "Either natbib is in author-year mode and the style numbers its entries, or the style needs a package that the document " +
			"does not load. The style is run on a sound entry of each cited type, and its output is read under the document's " +
			"definitions.",
	},
	check: checkStyleFits,
	fixes: styleFitFixes,
}

func checkStyleFits(projects []*workspace.Project, file *source.File) []diag.Diagnostic {
	var found []diag.Diagnostic
	for _, project := range projects {
		at := project.Bibliography.Style.At
		isReported := slices.ContainsFunc(found, func(d diag.Diagnostic) bool { return d.Span == at.Span })
		if at.File != file || isReported {
			continue
		}
		if stops := misfits(project); len(stops) > 0 {
			found = append(found, diag.Diagnostic{Span: at.Span, Message: misfitMessage(project, stops)})
		}
	}
	return found
}

// misfits returns the stops for the first cited type that has any.
func misfits(project *workspace.Project) []render.Stop {
	setting := project.Typesetting()
	if !setting.IsKnown() || project.Bibliography.Uncertain || project.Bibliography.Style.Uncertain {
		return nil
	}
	style := bstprobe.Of(project.Style)
	if style == nil {
		return nil
	}
	for _, entryType := range citedTypes(project) {
		if stops := style.Misfits(setting, entryType); len(stops) > 0 {
			return stops
		}
	}
	return nil
}

// citedTypes returns the types of the first cited entries. A few are enough to show that a style does not fit.
func citedTypes(project *workspace.Project) []string {
	const most = 50
	var types []string
	db := project.Database()
	for _, citation := range project.Citations[:min(len(project.Citations), most)] {
		if ref, ok := db.Resolve(citation.Key); ok {
			types = append(types, scan.Lower(ref.Item().Slice(ref.Item().Type)))
		}
	}
	if project.CitesAll() {
		for _, item := range db.Entries() {
			if len(types) >= most {
				break
			}
			types = append(types, scan.Lower(item.Slice(item.Type)))
		}
	}
	slices.Sort(types)
	return slices.Compact(types)
}

func misfitMessage(project *workspace.Project, stops []render.Stop) string {
	name := project.Style.Name
	stop, needed := neededPackage(project, stops)
	missing := "`\\" + stop.Name + "`"
	switch stop.Cause {
	case render.NoAuthorYear:
		if project.Reading.LaTeX.Natbib == nil {
			return fmt.Sprintf("the package apacite stops, since the style `%s` gives it no authors and years", name)
		}
		return fmt.Sprintf("natbib is in author-year mode, and stops since the style `%s` gives it no authors and years", name)
	case render.UndefinedEnvironment:
		missing = "the environment `" + stop.Name + "`"
	}
	if needed == "" {
		return fmt.Sprintf("the style `%s` writes %s, which nothing in the document defines", name, missing)
	}
	return fmt.Sprintf("the style `%s` needs the package `%s`: nothing in the document defines %s", name, needed, missing)
}

// neededPackage returns the stop that says most, and the package that would mend it or "".
// natbib has some commands of many packages, so any other package is preferred.
func neededPackage(project *workspace.Project, stops []render.Stop) (render.Stop, string) {
	best, needed := stops[0], ""
	for _, stop := range stops {
		known := commands.Package(stop.Name)
		isNew := known != "" && project.Reading.LaTeX.Package(known) == nil
		if isNew && (needed == "" || needed == "natbib" && known != needed) {
			best, needed = stop, known
		}
	}
	return best, needed
}

func styleFitFixes(projects []*workspace.Project, file *source.File, span syntax.Span) []diag.Fix {
	for _, project := range projects {
		stops := misfits(project)
		if project.Bibliography.Style.At != (source.Location{File: file, Span: span}) || len(stops) == 0 {
			continue
		}
		latex := project.Reading.LaTeX
		stop, needed := neededPackage(project, stops)
		switch {
		case stop.Cause == render.NoAuthorYear && latex.Natbib != nil:
			return preambleFix(latex, "Switch natbib to numbers", `\setcitestyle{numbers,square,comma}`)
		case needed != "":
			return preambleFix(latex, "Load the package "+needed, `\usepackage{`+needed+"}")
		}
	}
	return nil
}

func preambleFix(latex *document.LaTeX, title, line string) []diag.Fix {
	changes, ok := commands.AddToPreamble(latex, line)
	if !ok {
		return nil
	}
	return []diag.Fix{{Title: title, Changes: changes, Preferred: true}}
}
