package bibcheck

import (
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/commands"
	"bibls/internal/analysis/model/kernel"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/values"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

var undefinedCommand = &rule{
	Rule: diag.Rule{
		Code:     "undefined-command",
		Severity: diag.Warning,
		Summary:  "A printed field has a command that the document does not define, so LaTeX stops.",
		Doc: "The kernel, the class, the packages, the document, the `@preamble`s and the style all count. The text is judged as the " +
			"style prints it, so `\\LaTeX` in a title may arrive as `\\latex`. A command that the font encoding lacks is reported " +
			"too. While the document's definitions are not known, only the macros that ADS and MathSciNet export are reported, as " +
			"information.",
		Example: "@article{moss, author = {Odo Velra}, title = {Moss}, journal = {\\apj}, year = 2031}\n",
	},
	stop:   checkUndefinedCommand,
	fields: mayHaveSlips,
	value:  checkExportedMacros,
}

func checkUndefinedCommand(p *pass, s *stop) {
	switch {
	case s.isCharacter():
	case s.byStyle:
		reportStyleCommand(p, s)
	case s.Cause == render.UndefinedEnvironment:
		p.reportStop(s, "LaTeX stops here: nothing in the document defines the environment `%s`", s.Name)
	case s.Cause == render.Unavailable:
		f := p.reportStop(s, "LaTeX stops at `%s`, which the font encoding %s lacks", s.written(), p.setting.FontEncoding())
		f.addFixes(fontEncodingFixes(s.Name))
		f.addFixes(packageFixes(s.Name))
	case s.Cause != render.Undefined:
	case s.printed != `\`+s.Name:
		f := p.reportStop(s, "LaTeX stops at `%s`: it needs `\\%s`, which nothing in the document defines", s.written(), s.Name)
		f.addFixes(packageFixes(s.Name))
	case s.written() != s.printed && p.typesetter().Defines(s.written()[1:]):
		reportRecased(p, s)
	default:
		reportUndefined(p, s)
	}
}

// reportStyleCommand reports a command that the style writes for some entries only.
func reportStyleCommand(p *pass, s *stop) {
	span, what := head(p.Item), "entry"
	if s.source.own {
		span, what = s.source.Name, "field"
	}
	const format = "LaTeX stops at `\\%s`, which the style `%s` writes for this %s and nothing in the document defines"
	message := fmt.Sprintf(format, s.Name, p.style.Name, what)
	if !p.hasReported(p.Ref, span, message) {
		p.report(span, "%s", message).addFixes(packageFixes(s.Name))
	}
}

func reportRecased(p *pass, s *stop) {
	text := s.source.value.text
	whole := syntax.Span{Start: s.Span.Start, End: values.SkipGroups(text, s.Span.End)}
	problem := values.Problem{Span: whole, Severity: values.Warning, Message: fmt.Sprintf(
		"LaTeX stops at `%s`, which the style `%s` makes of `%s`", s.printed, p.style.Name, s.written())}
	protected := values.Protect(text[whole.Start:whole.End])
	p.reportProblems(s.source.value, problem.WithFix("Write "+values.Squeeze(protected), protected))
}

func reportUndefined(p *pass, s *stop) {
	name := s.written()[1:]
	problem := values.Problem{Span: s.Span, Severity: values.Warning, Message: fmt.Sprintf(
		"LaTeX stops at `\\%s`, which nothing in the document defines", name)}
	if spelling := spellingOf(name); spelling != "" && p.typesets(spelling+"{a}") {
		if symbol, ok := strings.CutPrefix(spelling, `\ensuremath{`); ok && s.InFormula {
			spelling = strings.TrimSuffix(symbol, "}")
		}
		problem = withSpelling(problem, s.source.value.text, spelling)
		problem.Fix.Safe = commands.Spelling(name) != "" // else it is a guess at an accent
		problem.Fix.Respells = true
	}
	f := p.reportProblem(s.source.value, problem)
	if name != s.Name { // the style would change the case of a defined command too
		return
	}
	f.addFixes(packageFixes(name))
	if commands.Package(name) == "" && problem.Fix == nil && scan.IsLetter(name[0]) {
		f.addFixes(definitionFixes(name, strings.HasPrefix(s.source.value.text[s.Span.End:], "{")))
	}
}

// spellingOf returns what was probably meant by a command, or "".
func spellingOf(name string) string {
	if spelling := commands.Spelling(name); spelling != "" {
		return spelling
	}
	// An accent whose name is a letter has run into the letter under it, as in Erd\Hos.
	if len(name) > 1 && strings.IndexByte("Hcvukr", name[0]) >= 0 && (len(name) == 2 || name[0] == 'H' && name[1] >= 'a') {
		return `\` + name[:1] + "{" + name[1:2] + "}" + name[2:]
	}
	return ""
}

// withSpelling adds a fix that replaces the command, and that a person should confirm.
func withSpelling(problem values.Problem, text, spelling string) values.Problem {
	problem = problem.WithUnsafeFix("Write "+spelling, spelling)
	if !scan.IsLetter(spelling[len(spelling)-1]) { // TeX skips the spaces after a command's name, and after nothing else
		problem.Fix.Span.End = scan.Spaces(text, problem.Span.End)
	}
	return problem
}

func packageFixes(name string) func(*fixer) []diag.Fix {
	known := commands.Package(name)
	if known == "" {
		return nil
	}
	return preambleFix("Load the package "+known, `\usepackage{`+known+"}")
}

// fontEncodingFixes offers T1 to a document that has chosen no encoding, if that has the command.
func fontEncodingFixes(name string) func(*fixer) []diag.Fix {
	return func(x *fixer) []diag.Fix {
		command, _ := kernel.Lookup(name)
		latex := x.project.Reading.LaTeX
		if latex == nil || len(latex.FontEncodings) > 0 || !slices.Contains(command.Encodings, "T1") {
			return nil
		}
		return preambleFix("Load the font encoding T1", `\usepackage[T1]{fontenc}`)(x)
	}
}

// definitionFixes defines a command to print its argument, or else its name, for the author to complete.
func definitionFixes(name string, hasArgument bool) func(*fixer) []diag.Fix {
	definition := `\newcommand{\` + name + "}{" + name + "}"
	if hasArgument {
		definition = `\newcommand{\` + name + "}[1]{#1}"
	}
	return preambleFix(`Define \`+name+" in the document", definition)
}

// preambleFix returns the fix that adds a line to the document's preamble.
func preambleFix(title, line string) func(*fixer) []diag.Fix {
	return func(x *fixer) []diag.Fix {
		changes, ok := commands.AddToPreamble(x.project.Reading.LaTeX, line)
		if !ok {
			return nil
		}
		return []diag.Fix{{Title: title, Changes: changes}}
	}
}

// checkExportedMacros reports the commands that exporters write and few documents define.
func checkExportedMacros(p *pass, _ *field, v value) {
	for at := 0; ; {
		n := strings.IndexByte(v.text[at:], '\\')
		if n < 0 {
			return
		}
		start := at + n
		at = min(max(scan.Letters(v.text, start+1), start+2), len(v.text))
		name := v.text[start+1 : at]
		exporter := commands.Exporter(name)
		if exporter == "" || p.mayDefine(name) {
			continue
		}
		problem := values.Problem{Span: syntax.Span{Start: start, End: at}, Severity: values.Information, Message: fmt.Sprintf(
			"`\\%s` comes from %s, and stops LaTeX unless the document defines it", name, exporter)}
		p.reportProblems(v, withSpelling(problem, v.text, commands.Spelling(name)))
	}
}

// mayDefine reports whether a @preamble, or what has been read of the document, has a command.
func (p *pass) mayDefine(name string) bool {
	if latex := p.setting.LaTeX; latex != nil {
		if _, ok := latex.Definitions.Lookup(name); ok {
			return true
		}
	}
	return slices.ContainsFunc(p.DB.PreambleValues(), func(text string) bool {
		return strings.Contains(text, `\`+name) || strings.Contains(text, `\input`)
	})
}
