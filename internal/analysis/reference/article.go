// Package reference turns the tables of built-ins, commands, variables and
// diagnostic rules into articles. A hover, `bibls explain` and the reference
// pages under docs/ show the same article in three layouts.
package reference

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/source"
	"bibls/internal/vm/builtin"
)

// An Article explains one name. Its prose is Markdown.
type Article struct {
	Name string
	// Kind says what the name is, such as "built-in function".
	Kind string
	// Usage is one line of a style: the stack effect, or a command's arguments.
	Usage    string
	Summary  string
	Details  string
	Traps    []string
	Listings []Listing
}

// A Listing is a block of code or output in an example.
type Listing struct{ Caption, Language, Text string }

// Function returns the article on a built-in function.
func Function(f *builtin.Function) Article {
	return predefined(f.Name, "built-in function", f.Name+" "+f.Effect(), f.Doc())
}

// Command returns the article on a command.
func Command(c *builtin.Command) Article { return predefined(c.Name, "command", c.Usage(), c.Doc()) }

// Variable returns the article on a predefined variable or field.
func Variable(v *builtin.Variable) Article {
	kind := "built-in variable"
	if v.Type == builtin.Field {
		kind = "built-in field"
	}
	return predefined(v.Name, kind, v.Name+" "+v.Effect(), v.Doc())
}

// A fileKind is a kind of file that has diagnostics.
type fileKind struct {
	kind source.Kind
	// files names the kind in a sentence, and language in a block of code.
	files, language string
}

var fileKinds = []fileKind{
	{source.Bib, ".bib files", "bibtex"},
	{source.Bst, ".bst files", "bst"},
	{source.TeX, ".tex files", "latex"},
	{source.Config, source.ConfigName, "toml"},
}

func (k fileKind) article(rule *diag.Rule) Article {
	article := Article{
		Name:    rule.Code,
		Kind:    "diagnostic in " + k.files + "; default: " + rule.Severity.String(),
		Summary: rule.Summary,
		Details: strings.TrimSpace(rule.Doc),
	}
	if example := strings.Trim(rule.Example, "\n"); example != "" {
		article.Listings = []Listing{{"Example:", k.language, example}}
	}
	return article
}

func predefined(name, kind, usage string, doc builtin.Doc) Article {
	return Article{name, kind, usage, doc.Summary, doc.Details, doc.Traps, listings(doc)}
}

func listings(doc builtin.Doc) []Listing {
	var all []Listing
	styleCaption, codeCaption := "Example:", "Example:"
	if doc.Database != "" {
		all = append(all, Listing{"Example. With this database,", "bibtex", doc.Database})
		styleCaption, codeCaption = "the style", "this is what happens under `ITERATE`:"
	}
	if e := doc.Examples[0]; e.Style != "" {
		return append(all, Listing{styleCaption, "bst", e.Style}, Listing{"writes", "text", strings.TrimSuffix(e.Writes, "\n")})
	}
	return append(all, Listing{codeCaption, "bst", annotate(doc.Examples)})
}

// annotate returns the examples' code with their results in comments: all in
// one column if they fit, and otherwise each below its code.
func annotate(examples []builtin.Example) string {
	const longestLine = 72 // with its indentation, a listing then fits a terminal of 80 columns
	codeWidth, commentWidth, fits := 0, 0, true
	for _, e := range examples {
		comments := results(e)
		codeWidth = max(codeWidth, utf8.RuneCountInString(e.Code))
		commentWidth = max(commentWidth, len(comments[0]))
		fits = fits && len(comments) == 1
	}
	var lines []string
	for _, e := range examples {
		if fits && codeWidth+commentWidth <= longestLine {
			lines = append(lines, fmt.Sprintf("%-*s  %s", codeWidth, e.Code, results(e)[0]))
		} else {
			lines = append(lines, e.Code, "  "+strings.Join(results(e), "\n  "))
		}
	}
	return strings.Join(lines, "\n")
}

// results returns what an example does, as lines of comment.
func results(e builtin.Example) []string {
	var comments []string
	for _, result := range []struct{ verb, text string }{{"prints", e.Says}, {"writes", e.Writes}, {"leaves", e.Leaves}} {
		label := result.verb + ": "
		for line := range strings.Lines(result.text) {
			comments = append(comments, strings.TrimSpace("% "+label+line))
			label = strings.Repeat(" ", len(label))
		}
	}
	return comments
}
