package bibcheck

import (
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/names"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/values"
	"bibls/internal/syntax/accent"
	"bibls/internal/syntax/lazy"
)

var badName = &rule{
	Rule: diag.Rule{
		Code:     "bad-name",
		Severity: diag.Warning,
		Summary:  "A list of names is not read as it was meant.",
		Doc: "Only `and` separates names: commas, semicolons, `&` and MlBibTeX's `with` do not. Also reported are an empty name, `et " +
			"al.` in place of `and others`, a `Jr.` in the wrong place, an organisation outside braces, initials without spaces " +
			"(`O.P.`) or without a comma before them (`Velra OP`), a repeated name, a capital beyond ASCII that makes BibTeX take a " +
			"first name for a von part, an accent outside braces, `\\''` for an umlaut, and labelled parts (`first => Odo`, " +
			"`family=Velra`) that the dialect cannot read. Under a known style it is a warning only if that style prints the name " +
			"wrongly. `bibls names` shows how a list is read.",
		Example: "@misc{moss, author = {Velra, Odo; Brask, Ina}, title = {Moss}}\n",
	},
	fields:  func(e *environment, f *fieldInfo) bool { return e.style == nil && f.read && f.kind == schema.Names },
	value:   checkNames,
	printed: checkPrintedNames,
}

// checkNames goes by what most styles do.
func checkNames(p *pass, _ *field, v value) {
	problems := names.Check(v.text, p.nameReader())
	var inOther []names.Problem
	if len(problems) > 0 && p.mixedDialects {
		inOther = names.Check(v.text, names.Reader{Dialect: p.otherDialect(), Engine: p.engine})
	}
	for _, problem := range problems[:min(len(problems), maxFindings)] {
		before := len(p.Findings())
		p.reportProblems(v, problem.Problem)
		if !slices.ContainsFunc(inOther, func(other names.Problem) bool { return other.Span == problem.Span }) {
			p.dependOnDialect(before)
		}
	}
}

// checkPrintedNames weighs each problem by what the style makes of the name.
func checkPrintedNames(r *styleRun) {
	for _, source := range r.sources {
		if !source.own || source.kind != schema.Names {
			continue
		}
		problems := names.Check(source.value.text, r.nameReader())
		for _, problem := range problems[:min(len(problems), maxFindings)] {
			style := "the style " + quote(r.style.Name)
			switch {
			case problem.DependsOnStyle && printsWrongly(r, source, problem):
				problem.Severity = values.Warning
				problem.Message += "; " + style + " prints it wrongly"
			case problem.DependsOnStyle && problem.Severity == values.Hint:
				continue
			case problem.Severity == values.Warning && !printsWrongly(r, source, problem):
				problem.Severity = values.Information
				problem.Message += "; this does not change what " + style + " prints"
			}
			r.reportProblems(source.value, problem.Problem)
		}
	}
}

// printsWrongly reports whether the style would print something else if a list did not have a problem.
func printsWrongly(r *styleRun, source fieldSource, problem names.Problem) bool {
	text := source.value.text
	meant, ok := problem.Meant(text)
	if !ok { // any other name shows whether this one is printed at all
		meant = text[:problem.Span.Start] + "Quill, Xan" + text[problem.Span.End:]
	}
	return legible(r.outputFor(r.input.With(source.name, meant))) != legible(r.result.Output)
}

var (
	invisibleMarks = strings.NewReplacer("{", "", "}", "", "~", " ", ".", " ")
	// A space matters only where it may split a word, which is between small letters.
	harmlessSpace = lazy.Regexp(`(\P{Ll}) | (\P{Ll})`)
)

// legible returns what a reader would notice in a style's output: no braces, and no spacing of initials.
func legible(output string) string {
	text := accent.ToUnicode(values.Squeeze(strings.ReplaceAll(output, "%\n", "")))
	text = values.Squeeze(invisibleMarks.Replace(text))
	for harmlessSpace().MatchString(text) { // matches can overlap
		text = harmlessSpace().ReplaceAllString(text, "$1$2")
	}
	return text
}
