package bibcheck

import (
	"context"
	"fmt"
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/values"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// A verdict is what is remembered of one item.
type verdict struct {
	findings []*finding
	names    []name // all that were looked up
	idle     []idleFinding
	twin     *twin
	work     work
	// page and index say where its slot is.
	page  *page
	index int32
	key   syntax.Span // the item's, which spares a report from visiting it
}

// A finding is a diagnostic that holds wherever its item moves. Its functions
// must hold on to no version of the database.
type finding struct {
	rule     *diag.Rule
	severity diag.Severity
	// in is the item that span is relative to, if that is not the one judged: a
	// flaw in a string or in an inherited field stands where it can be mended.
	in      *bib.Item
	span    syntax.Span
	message string
	ledger  string // the id of the ledger that holds it
	related func(db *database.Database, at database.Ref) diag.Related
	fixes   func(f *fixer) []diag.Fix
}

// at sets a severity other than the rule's.
func (f *finding) at(severity diag.Severity) *finding {
	f.severity = severity
	return f
}

// pointsAt relates the finding to the key of the entry that a key names.
func (f *finding) pointsAt(key, message string) *finding {
	f.related = func(db *database.Database, _ database.Ref) diag.Related {
		if ref, ok := Resolve(db, key); ok {
			return diag.Related{Location: keyLocation(ref), Message: message}
		}
		return diag.Related{}
	}
	return f
}

func keyLocation(ref database.Ref) source.Location { return ref.Locate(ref.Item().Key) }

// A judge gives verdicts, one item after another.
type judge struct {
	*setting
	ctx context.Context
	db  *database.Database
	// mayRun allows the style to be run.
	mayRun bool

	// The item at hand, and what has been found in it.
	entry
	findings []*finding
	idle     []idleFinding
	names    []name
	work     work
	// cutShort is set if the style should have been run and was not.
	cutShort bool
	// effort counts the runs of the style that an ordinary entry would not need.
	effort int

	pieces []piece // the memory of the item's values
}

// An entry is an item with the roles of its fields.
type entry struct {
	ref    database.Ref
	item   *bib.Item
	fields []field
}

type field struct {
	*bib.Field
	*role
	// meant is the name, or that of an absent field which it is a slip for: the
	// slip is reported, and nothing that follows from it.
	meant string
	// overruled is set if the program takes another field of the same name.
	overruled bool
}

// newEntry takes over the memory of a previous entry's fields, which may be nil.
func (s *setting) newEntry(ref database.Ref, item *bib.Item, previous []field) entry {
	e := entry{ref: ref, item: item, fields: previous[:0]}
	previous = previous[:cap(previous)]
	for i := range item.Fields {
		f := &item.Fields[i]
		// Entries mostly have the same fields as the one before, in the same order.
		var r *role
		if i < len(previous) && previous[i].role != nil && previous[i].spelt == item.Slice(f.Name) {
			r = previous[i].role
		} else {
			r = s.roleOf(item.Slice(f.Name))
		}
		e.fields = append(e.fields, field{Field: f, role: r, meant: r.name})
	}
	e.overrule(s.biblatex())
	for i := range e.fields {
		if f := &e.fields[i]; f.slipFor != "" && e.field(s.table.Canonical(f.slipFor)) == nil {
			f.meant = s.table.Canonical(f.slipFor)
		}
	}
	return e
}

// field returns the field of a canonical name that counts, or nil.
func (e *entry) field(name string) *field {
	for i := range e.fields {
		if f := &e.fields[i]; f.name == name && !f.overruled {
			return f
		}
	}
	return nil
}

func (e *entry) key() string      { return e.item.Slice(e.item.Key) }
func (e *entry) typeName() string { return e.item.Slice(e.item.Type) }

// head returns the span of the @ and the type.
func head(item *bib.Item) syntax.Span { return syntax.Span{End: item.Type.End} }

// decide judges one item, and leaves the results in j.
func (j *judge) decide(ref database.Ref, item *bib.Item) {
	j.findings, j.names, j.pieces = j.findings[:0], j.names[:0], j.pieces[:0]
	j.idle, j.work, j.cutShort, j.effort = nil, work{}, false, 0
	j.entry = entry{ref: ref, item: item, fields: j.fields[:0]}
	switch {
	case item.Kind == bib.FreeText:
		j.checkStrayField()
		j.checkMissingAt()
	case j.checkInvisible():
		j.noteStrings()
	case item.Err != nil:
		j.checkSyntax()
		j.noteStrings()
	case item.Kind == bib.Entry:
		j.entry = j.newEntry(ref, item, j.fields)
		j.checkEntry()
	case item.Kind != bib.Comment:
		j.checkPercentBefore()
		j.checkDefinitions()
	}
}

func (j *judge) checkDefinitions() {
	for i := range j.item.Fields {
		f := &j.item.Fields[i]
		j.checkStrings(f, true)
		if j.item.Kind == bib.String {
			j.checkRedefinition(f)
			j.checkDefinitionSize(f)
			j.prepareUnused(f)
		}
	}
}

func (j *judge) checkEntry() {
	j.checkPercentBefore()
	j.checkCommaAfterKey()
	repeated := j.checkKey()
	j.checkDuplicateFields()
	for i := range j.fields {
		f := &j.fields[i]
		j.checkStrings(f.Field, f.read || j.style == nil && f.familiar)
		j.checkValueSize(f.Field)
		if !f.overruled {
			j.checkFieldName(f)
			j.checkValue(f)
		}
	}
	known := j.checkType()
	if repeated {
		return // the program skips it
	}
	j.work = j.identifyWork()
	// A requirement can be judged only with all of the entry and of its parents at hand.
	whole := j.checkLinks() && known && !j.endsEarly()
	switch {
	case j.style == nil && whole:
		j.checkAgainstTable()
	case j.style != nil && j.mayRun:
		j.checkUnderStyle(whole)
	case j.style != nil:
		j.cutShort = true
	}
}

// neighbour returns the item that stands delta places from the one at hand, or nil.
func (j *judge) neighbour(delta int) *bib.Item {
	if i := j.ref.Index + delta; 0 <= i && i < j.ref.Tree().Len() {
		return j.ref.Tree().Item(i)
	}
	return nil
}

// lookUp notes that the verdict depends on whatever defines a name.
func (j *judge) lookUp(n name) {
	const searched = 16 // a repeat costs only memory
	if !slices.Contains(j.names[max(0, len(j.names)-searched):], n) {
		j.names = append(j.names, n)
	}
}

func (j *judge) report(rule *diag.Rule, span syntax.Span, format string, args ...any) *finding {
	f := j.newFinding(rule, span, format, args...)
	j.findings = append(j.findings, f)
	return f
}

func (s *setting) newFinding(rule *diag.Rule, span syntax.Span, format string, args ...any) *finding {
	return &finding{rule: rule, severity: rule.Severity, span: span, message: fmt.Sprintf(format, args...), ledger: s.id}
}

// quote shortens users' text to fit in a message.
func quote(text string) string {
	const longest = 60
	if runes := []rune(values.Squeeze(text[:min(len(text), 8*longest)])); len(runes) > longest {
		return "`" + string(runes[:longest]) + "…`"
	}
	return "`" + values.Squeeze(text) + "`"
}
