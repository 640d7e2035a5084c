// Package tags finds the HTML and MathML that publishers' records leave in
// the text of a field, and gives its TeX form.
//
// A tag counts only with its partner, since a lone <b> may be mathematics or the subject of the title.
package tags

import (
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/model/values"
	"bibls/internal/vm/bibtext"
	"bibls/syntax"
)

// Markup is an element with its content, an escaped entity, or a command that stands for a sign of HTML.
type Markup struct {
	// The Problem has no severity.
	values.Problem
	// Command is the name of that command, which a few packages define.
	Command string
	// tags are the parts of the span that are not text.
	tags []syntax.Span
}

// Find returns the markup in a value. An entity with a bare & is not among it: see [values.Unescaped].
func Find(text string) []Markup {
	if !mayHaveMarkup(text) {
		return nil
	}
	elements, signs := parse(text)
	var found []Markup
	for _, e := range elements {
		if _, isText := textForms[e.name]; isText || e.name == "math" {
			found = append(found, markupOf(text, e))
		}
	}
	signs = slices.DeleteFunc(signs, func(sign Markup) bool { return inTags(found, sign.Span.Start) })
	return append(found, signs...)
}

// Cover reports whether an offset of a value lies in markup, and not in the text that this encloses.
func Cover(text string, offset int) bool { return inTags(Find(text), offset) }

func inTags(found []Markup, offset int) bool {
	holds := func(tag syntax.Span) bool { return tag.Start <= offset && offset < tag.End }
	return slices.ContainsFunc(found, func(m Markup) bool { return slices.ContainsFunc(m.tags, holds) })
}

func markupOf(text string, e *element) Markup {
	m := Markup{tags: tagsOf(e)}
	m.Span = e.span()
	m.Message = fmt.Sprintf("LaTeX does not understand the HTML tag `<%s>`", e.name)
	if e.name == "math" {
		m.Message = "LaTeX does not understand this MathML"
	}
	tex, ok := textOf(text, e)
	if !ok || !bibtext.IsBalanced(tex) || !bibtext.IsBalanced(text[m.Span.Start:m.Span.End]) {
		return m
	}
	m.Problem = withTeX(m.Problem, tex)
	// Indented records put a subscript on a line of its own.
	before := strings.TrimRight(text[:m.Span.Start], values.Spaces)
	if e.name == "sub" && strings.ContainsAny(text[len(before):m.Span.Start], "\r\n") {
		m.Fix.Span.Start = len(before)
	}
	return m
}

func withTeX(problem values.Problem, tex string) values.Problem {
	const longestShown = 40
	title := "Write " + values.Squeeze(tex)
	if len(tex) > longestShown || strings.TrimSpace(tex) == "" {
		title = "Write it in TeX"
	}
	problem = problem.WithFix(title, tex)
	problem.Fix.Respells = true
	return problem
}

func tagsOf(e *element) []syntax.Span {
	if e.name == "math" {
		return []syntax.Span{e.span()}
	}
	tags := []syntax.Span{e.open, e.close}
	for _, child := range e.children {
		tags = append(tags, tagsOf(child)...)
	}
	return tags
}

// textForms has the TeX for the elements of HTML and of JATS, in which # is the content.
var textForms = map[string]string{
	"i": `\emph{#}`, "em": `\emph{#}`, "italic": `\emph{#}`, "it": `\emph{#}`,
	"b": `\textbf{#}`, "strong": `\textbf{#}`, "bold": `\textbf{#}`,
	"sub": `\textsubscript{#}`, "inf": `\textsubscript{#}`, "subscript": `\textsubscript{#}`,
	"sup": `\textsuperscript{#}`, "superscript": `\textsuperscript{#}`,
	"sc": `\textsc{#}`, "scp": `\textsc{#}`, "u": `\underline{#}`, "underline": `\underline{#}`,
	"tt": `\texttt{#}`, "code": `\texttt{#}`, "monospace": `\texttt{#}`, "ovl": `{$\overline{\mbox{#}}$}`,
	"span": "{#}", "p": "#", "title": "#", "font": "#", "br": " ",
	"inline-formula": "#", "formula": "#", "tex-math": "#", "tex": "#",
}

// textOf returns the TeX for an element. It fails if that has a part which is not known.
func textOf(text string, e *element) (string, bool) {
	if e.name == "math" {
		formula, ok := formulaOf(text, e)
		return "{$" + formula + "$}", ok && formula != "" // the braces keep its case
	}
	form, ok := textForms[e.name]
	if style, _ := e.attribute("style"); e.name == "span" && strings.Contains(style, "small-caps") {
		form = textForms["sc"]
	}
	var content strings.Builder
	at := e.open.End
	for _, child := range e.children {
		tex, known := textOf(text, child)
		content.WriteString(text[at:child.open.Start] + tex)
		at = child.close.End
		ok = ok && known
	}
	content.WriteString(text[at:e.close.Start])
	return strings.Replace(form, "#", content.String(), 1), ok
}

// signCommands are what doi.org writes in a formula for some characters.
var signCommands = map[string]string{"less": "<", "greater": ">", "mathsemicolon": ";"}

// signAt reads the escaped entity or the command with which rest starts. That stands at an offset of the value.
func signAt(rest string, offset int) (Markup, bool) {
	var m Markup
	var written, tex string
	if match := patterns().command.FindStringSubmatch(rest); match != nil {
		written = match[0]
		m.Command = match[1]
		m.Message = fmt.Sprintf("LaTeX has no `\\%s`, which doi.org writes for `%s`", m.Command, signCommands[m.Command])
		tex = strings.Replace("$"+signCommands[m.Command]+"$", "$;$", ";", 1)
	} else if match := patterns().entity.FindStringSubmatch(rest); match != nil {
		var entity string
		written = match[0]
		entity, tex = values.EntityAt("&"+withoutTeX.Replace(match[1])+";", 0)
		m.Message = fmt.Sprintf("LaTeX prints the HTML entity `%s` as it stands", entity)
	}
	if tex == "" {
		return Markup{}, false
	}
	m.Span = syntax.Span{Start: offset, End: offset + len(written)}
	m.Problem = withTeX(m.Problem, tex)
	m.tags = []syntax.Span{m.Span}
	return m, true
}

var withoutTeX = strings.NewReplacer(`\`, "", "{", "", "}", "")
