package preview

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/job"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/witness"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/display"
	"bibls/internal/vm"
	"bibls/internal/vm/bibtext"
	"bibls/syntax"
)

// A Message is something that the run has to say.
type Message struct {
	Severity diag.Severity
	Text     string
	// Key is the entry concerned, if there is one.
	Key string
	// Location is where to fix it: the token for a fault of the style, and else
	// the entry or the citation. It is zero if there is no such place.
	Location source.Location
	// Chain leads from the running token out to the command.
	Chain []Frame
}

// maxMessages bounds the messages of each severity.
const maxMessages = 200

var severities = [...]diag.Severity{
	vm.Note: diag.Information, vm.Warning: diag.Warning, vm.Error: diag.Error, vm.Fatal: diag.Error,
}

// A collector turns the interpreter's messages into located ones.
type collector struct {
	job      *job.Job
	input    *job.Input
	style    styleMap
	messages []Message
	counts   map[diag.Severity]int
	// A fault of the style is told once, with the number of further entries that meet it.
	faults map[fault]*recurrence
}

// A fault identifies a mistake in the style.
type fault struct {
	token syntax.Span
	kind  vm.Kind
}

// A recurrence holds the index of a fault's message, and counts the further entries that met it.
type recurrence struct {
	message, more int
	lastEntry     string
}

func newCollector(j *job.Job, input *job.Input) *collector {
	c := &collector{
		job:    j,
		input:  input,
		style:  styleMap{file: j.Style.File},
		counts: map[diag.Severity]int{},
		faults: map[fault]*recurrence{},
	}
	for _, missing := range j.Missing {
		message := Message{Severity: diag.Error, Text: missing.Error(), Location: missing.NamedAt}
		if missing.MayExist {
			message.Severity = diag.Warning
		}
		c.messages = append(c.messages, message)
	}
	for _, part := range j.Unread {
		c.messages = append(c.messages, Message{Severity: diag.Warning, Text: part.Message, Location: part.At})
	}
	return c
}

func (c *collector) report(m *vm.Message) {
	if m.Kind == vm.Printed && (!c.job.EditingStyle || m.Text == "") {
		return // several styles print a banner on every run
	}
	if (m.Kind == vm.StyleWarning || m.Kind == vm.BadName) && c.job.IsStandIn() {
		return // the real program has its own rules for fields and names
	}
	if seen := c.faults[fault{m.Token, m.Kind}]; seen != nil {
		if m.Entry != seen.lastEntry {
			seen.more++
			seen.lastEntry = m.Entry
		}
		return
	}
	severity := severities[m.Severity]
	if m.Kind == vm.MissingEntry && c.citationOf(m.Entry).Uncertain {
		severity = diag.Information
	}
	c.counts[severity]++
	if c.counts[severity] > maxMessages && m.Severity != vm.Fatal {
		return
	}
	if m.Kind.IsStyleFault() || witness.IsRefusal(m.Kind) && !c.hasBadName(m) {
		c.faults[fault{m.Token, m.Kind}] = &recurrence{message: len(c.messages), lastEntry: m.Entry}
	}
	c.messages = append(c.messages, Message{severity, wording(m), m.Entry, c.locate(m), c.style.chain(m.Chain)})
}

func wording(m *vm.Message) string {
	if m.Kind == vm.StyleWarning || m.Kind == vm.Printed {
		return display.Printable(m.Text)
	}
	return display.Printable(m.Error())
}

func (c *collector) locate(m *vm.Message) source.Location {
	switch {
	case m.Kind == vm.MissingEntry:
		return c.citationOf(m.Entry).Location
	case m.Token == syntax.Span{}, m.Entry != "" && (m.Kind == vm.StyleWarning || c.hasBadName(m)):
		return c.input.Locate(m.Place, m.Entry)
	}
	return c.style.locate(m.Token)
}

// citationOf returns the first certain citation of a key, or else any, or else the zero value.
func (c *collector) citationOf(key string) (found workspace.Citation) {
	for _, citation := range c.job.Project.Citations {
		if c.job.Database.SameKey(citation.Key, key) {
			found = citation
			if !found.Uncertain {
				break
			}
		}
	}
	return found
}

// hasBadName reports whether a message is about a name that is malformed in the entry
// itself. If a built-in refuses anything else, the style has made it so.
func (c *collector) hasBadName(m *vm.Message) bool {
	if m.Kind != vm.BadName {
		return false
	}
	entry, ok := c.job.Database.Resolve(m.Entry)
	if !ok {
		return true
	}
	letters := func(text string) string {
		return strings.ToLower(strings.Join(strings.Fields(bibtext.Purify(text)), ""))
	}
	fields, _ := c.job.Database.Fields(entry, nil)
	for _, field := range fields {
		value := c.job.Database.Text(field)
		for _, span := range bibtext.SplitNames(value) {
			name := value[span.Start:span.End]
			if len(bibtext.ParseName(name).Faults) > 0 && strings.Contains(letters(m.BibTeX()), letters(name)) {
				return true
			}
		}
	}
	return false
}

// finish returns the messages, the most severe first.
func (c *collector) finish() []Message {
	for _, seen := range c.faults {
		if seen.more > 0 {
			c.messages[seen.message].Text += fmt.Sprintf(" and %d more", seen.more)
		}
	}
	for _, severity := range []diag.Severity{diag.Error, diag.Warning, diag.Information} {
		if left := c.counts[severity] - maxMessages; left > 0 {
			text := fmt.Sprintf("%d more messages of this severity are left out", left)
			c.messages = append(c.messages, Message{Severity: severity, Text: text})
		}
	}
	slices.SortStableFunc(c.messages, func(a, b Message) int { return cmp.Compare(a.Severity, b.Severity) })
	return c.messages
}

// cutEntries tells of the first entry whose macros the renderer gave up on.
func (out *output) cutEntries(entries []render.Entry) []Message {
	for _, entry := range entries {
		if entry.Cut {
			text := fmt.Sprintf("a TeX macro in entry %s does not end, so the entry is cut short", entry.Key)
			return []Message{{Severity: diag.Warning, Text: text, Key: entry.Key, Location: out.input.Locate(vm.Place{}, entry.Key)}}
		}
	}
	return nil
}

// SettingFaults returns what is wrong with the bibls.toml that governs the job.
// It is for a command line, where no diagnostics tell.
func SettingFaults(j *job.Job) []Message {
	if j.Subject == nil {
		return nil
	}
	var messages []Message
	if file := j.Snapshot.ConfigFile(j.Subject.Path); file != nil {
		for _, finding := range j.Snapshot.ReadConfig(file).Problems {
			location := source.Location{File: file, Span: finding.Span}
			messages = append(messages, Message{Severity: diag.Error, Text: finding.Message, Location: location})
		}
	}
	return messages
}
