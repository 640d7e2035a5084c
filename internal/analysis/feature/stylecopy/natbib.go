package stylecopy

import (
	"slices"
	"strings"

	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/lazy"
)

var (
	// knownToNatbib are the styles for which natbib has a form of citation.
	knownToNatbib = strings.Fields(`plainnat abbrvnat unsrtnat plain alpha abbrv unsrt chicago named agu copernicus
		egu egs agsm kluwer dcu aa pass anngeo nlinproc cospar esa nature`)
	// With one of these options or commands, natbib does not look at the style's name.
	formOptions  = strings.Fields("numbers super round square angle curly comma semicolon colon nobibstyle")
	formCommands = lazy.Regexp(`(?m)^[^%\n]*\\(setcitestyle|citestyle|bibpunct)\b`)
)

// keepCitationStyle adds a \citestyle where natbib takes the form of the citations
// from the style's name. Under a new name, [1] or [Moss, 1998] would become (Moss, 1998).
func keepCitationStyle(project *workspace.Project, changes *source.Changes) {
	latex := project.Reading.LaTeX
	if latex == nil || latex.PreambleEnd.File == nil || !slices.Contains(knownToNatbib, project.Style.Name) {
		return
	}
	natbib := latex.Package("natbib")
	if natbib == nil || natbib.By != "" || natbib.Uncertain {
		return
	}
	options := natbib.Options
	for _, class := range latex.Classes {
		options = slices.Concat(options, class.Options)
	}
	setsForm := func(file *source.File) bool { return formCommands().MatchString(file.Text.String()) }
	if slices.ContainsFunc(options, func(option string) bool { return slices.Contains(formOptions, option) }) ||
		slices.ContainsFunc(slices.Concat(project.Sources, project.Reading.Support), setsForm) {
		return
	}
	at := latex.PreambleEnd
	at.Span.End = at.Span.Start
	changes.Replace(at, `\citestyle{`+project.Style.Name+`}`+at.File.LineEnd())
}
