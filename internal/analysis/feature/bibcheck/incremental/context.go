package incremental

import (
	"context"
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/database"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// A Context is a checker's access to one item and to the rest of the database.
// It records all that is looked up through it.
type Context struct {
	Ctx context.Context
	// DB is a view that records each look-up.
	DB *database.Database
	// Ref names Item. Do not walk the tree of a Ref: that is not recorded, and [Context.Neighbour] is.
	Ref  database.Ref
	Item *bib.Item
	// Hurried is set when there is no time for slow work. A checker that skips some calls [Context.Postpone].
	Hurried bool

	file *file
	output
	spent     int
	postponed bool
}

// An output is all that the check of one item produces.
type output struct {
	findings []*Finding
	lookups  []dependency
	uses     []uint64 // hashes of names
	members  []Member
	// before and after say how many items away the check has looked.
	before, after int32
}

// A Finding is a diagnostic that stays valid when its item moves. It outlives
// the version of the database in which it was found, and must not hold on to that.
type Finding struct {
	Rule     *diag.Rule
	Severity diag.Severity
	Span     syntax.Span // relative to the item
	Message  string
	// Related, if set, finds a related place in the current version, where the finding's item is at.
	Related func(db *database.Database, at database.Ref) diag.Related
	// OtherLabel describes the other member, for [Member.Report].
	OtherLabel string
	// Detail becomes the diagnostic's.
	Detail any

	// target is the item that the finding stands in, if that is not the one checked.
	// targetRef names the same item, until the finding is stored.
	target    *bib.Item
	targetRef database.Ref
	// unlessUsed, if not zero, hides the finding while any item uses the name with this hash.
	unlessUsed uint64
}

// Diagnostic returns the finding as it stands in an item that begins at start.
func (f *Finding) Diagnostic(start int) diag.Diagnostic {
	return diag.Diagnostic{Rule: f.Rule, Severity: f.Severity, Span: f.Span.Shift(start), Message: f.Message, Detail: f.Detail}
}

// IsIn reports whether a finding that was just added stands in an item.
func (c *Context) IsIn(f *Finding, ref database.Ref) bool {
	return f.targetRef == ref || f.target == nil && ref == c.Ref
}

// Findings returns those that have been added for the item so far.
func (c *Context) Findings() []*Finding { return c.findings }

// Add adds a finding in the item.
func (c *Context) Add(f *Finding) { c.findings = append(c.findings, f) }

// AddIn adds a finding in any item that has been looked up, such as the @string
// that a faulty value comes from. Of the findings with one rule and span, only one is reported.
func (c *Context) AddIn(ref database.Ref, f *Finding) {
	if ref != c.Ref {
		f.target = ref.Item()
		f.targetRef = ref
	}
	c.Add(f)
}

// Retract takes back all findings but the first n.
func (c *Context) Retract(n int) { c.findings = c.findings[:n] }

// Use notes that the item uses a name.
func (c *Context) Use(name string) { c.uses = append(c.uses, hashName(name)) }

// AddUnlessUsed adds a finding that is reported only while no item uses a name.
// Files without any entry are a library for other files, so it is not reported there.
func (c *Context) AddUnlessUsed(name string, f *Finding) {
	f.unlessUsed = hashName(name)
	c.Add(f)
}

// Neighbour returns the item that stands delta places from this one in its file, or nil.
func (c *Context) Neighbour(delta int) *bib.Item {
	c.before = max(c.before, int32(-delta))
	c.after = max(c.after, int32(delta))
	if i := c.Ref.Index + delta; 0 <= i && i < c.file.tree.Len() {
		return c.file.tree.Item(i)
	}
	return nil
}

// NeighbourRef names the item that [Context.Neighbour] returns, which must not be nil.
func (c *Context) NeighbourRef(delta int) database.Ref {
	c.Neighbour(delta)
	return c.DB.Ref(c.file.source.Path, c.Ref.Index+delta)
}

// Spend counts work against the budget of the step.
func (c *Context) Spend(units int) { c.spent += units }

// Postpone says that the check is not complete, so that a later step repeats it.
func (c *Context) Postpone() { c.postponed = true }

// recordLookup is called by the view of the database.
func (c *Context) recordLookup(kind database.Lookup, name string) {
	const searched = 16 // a longer search costs more than to store a dependency twice
	dep := dependencyOn(kind, name)
	recent := c.lookups[max(0, len(c.lookups)-searched):]
	if !slices.Contains(recent, dep) {
		c.lookups = append(c.lookups, dep)
	}
}

// reset prepares the context for the item of a slot, and keeps its memory.
func (c *Context) reset(p place) {
	c.file = p.block.file
	c.Ref = c.DB.Ref(c.file.source.Path, p.index())
	c.Item = p.slot().item
	c.output = output{findings: c.findings[:0], lookups: c.lookups[:0], uses: c.uses[:0], members: c.members[:0]}
	c.spent = 0
	c.postponed = false
}

// clone copies the output out of the context's memory. Unlike slices.Clone, Concat keeps no pointer to an empty slice.
func (o output) clone() output {
	o.findings = slices.Concat(o.findings)
	o.lookups = slices.Concat(o.lookups)
	o.uses = slices.Concat(o.uses)
	o.members = slices.Concat(o.members)
	return o
}

// isFarReaching reports whether the check looked past the items next to its own.
func (o *output) isFarReaching() bool { return o.before > 1 || o.after > 1 }

// isEmpty reports whether there is nothing to store.
func (o *output) isEmpty() bool {
	return len(o.findings)+len(o.lookups)+len(o.uses)+len(o.members) == 0 && !o.isFarReaching()
}
