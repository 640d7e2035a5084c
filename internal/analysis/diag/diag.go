// Package diag defines findings, the rules that they belong to, and their fixes.
package diag

import (
	"cmp"

	"bibls/internal/analysis/model/config"
	"bibls/internal/analysis/model/source"
	"bibls/syntax"
)

// A Severity says how much a finding matters. Package config defines it, since settings can choose one.
type Severity = config.Severity

// The severities, the most severe first.
const (
	Error       = config.Error
	Warning     = config.Warning
	Information = config.Information
	Hint        = config.Hint
	Off         = config.Off
)

// A Rule is one kind of finding, with its documentation.
type Rule struct {
	Code string
	// Severity is the default. A finding may have another, unless the settings choose one.
	Severity Severity
	// Summary says in one sentence when the rule fires.
	Summary string
	// Doc says why it matters and how to mend it, in Markdown.
	Doc string
	// Example is a file's text that causes the finding.
	Example string
	// Unnecessary marks findings about dead text, which editors fade.
	Unnecessary bool
	// WholeFile marks faults in reading a database, which a build meets whatever it cites.
	WholeFile bool
}

func (r *Rule) embedded() *Rule { return r }

// RulesOf returns the Rule that each of a checker's rules embeds.
func RulesOf[R interface{ embedded() *Rule }](rules []R) []*Rule {
	all := make([]*Rule, len(rules))
	for i, rule := range rules {
		all[i] = rule.embedded()
	}
	return all
}

// Enabled reports whether the rule's findings are wanted under the given settings.
func (r *Rule) Enabled(settings *config.Settings) bool {
	return cmp.Or(settings.Severity(r.Code), r.Severity) != Off
}

// A Diagnostic is one finding in a file.
type Diagnostic struct {
	Rule *Rule
	// Severity is the rule's when left zero.
	Severity Severity
	Span     syntax.Span
	// Message is plain text on one line.
	Message string
	Related []Related
	// Witness is a small database on which BibTeX shows a style's fault.
	Witness string
	// Detail is whatever the checker needs to work out fixes later.
	Detail any
	// Omitted, if not zero, makes this a mere count with no place or message: an
	// excerpt has left out so many findings of this rule and severity.
	Omitted int
}

// Related is another place that a finding involves.
type Related struct {
	Location source.Location
	Message  string
}

// A Fix is something that the user can choose to have done: changes, or a command.
type Fix struct {
	Title   string
	Changes []source.Change
	Command *Command
	// Safe fixes need no judgement, and may be applied without asking.
	Safe bool
	// Preferred marks the likeliest of a finding's fixes.
	Preferred bool
}

// A Command is an action that the editor carries out on the file at hand.
type Command struct {
	Name string
	// Keys are the entries to preview.
	Keys []string
	// Database is .bib text to use in place of the project's.
	Database string
	// Bibliography names the list to preview, in a document with several.
	Bibliography string
}

// The names of commands.
const (
	ShowPreview = "bibls.showPreview"
	Debug       = "bibls.debug"
	SaveAsUTF8  = "bibls.saveAsUTF8" // which the server carries out
)
