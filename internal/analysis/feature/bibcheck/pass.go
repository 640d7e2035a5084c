package bibcheck

import (
	"strings"

	"bibls/internal/analysis/feature/bibcheck/incremental"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/render"
	"bibls/internal/syntax/lines"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// A pass applies the rules to one item after another. It works out once what several rules need to know.
type pass struct {
	*incremental.Context
	*environment
	// rule is the one whose hook is running.
	rule *rule

	// invisible holds the edits that take out invisible characters, if these are all that is wrong with the item.
	invisible []syntax.Edit
	// fields are those of an entry.
	fields []field
	// repeated is set if an earlier entry has the same key, so that the program skips this one.
	repeated bool
	// similarKey is an earlier entry's key that is this one's in any letter case, or "".
	similarKey string
	// links are the keys in fields such as crossref. A repeated entry has none.
	links []link
	// ancestorsKnown is set if the entries that this one inherits from directly are there and can be used.
	ancestorsKnown bool

	// The rules that have each hook.
	itemRules, definitionRules, entryRules, fieldRules, linkRules, printedRules, stopRules []*rule

	fieldInfos map[string]*fieldInfo // by the name as it is written
	pieces     []database.Piece      // memory for tracing one value

	ownTypesetter *render.Typesetter
	// harmless holds hashes of the commands that the style has written for plain entries on which LaTeX does not stop.
	harmless map[uint64]bool
}

// NewChecker returns a function that applies all rules to an item.
func (e environment) NewChecker() incremental.Checker {
	p := &pass{
		environment:     &e,
		itemRules:       rulesWith(func(r *rule) bool { return r.item != nil }),
		definitionRules: rulesWith(func(r *rule) bool { return r.definition != nil }),
		entryRules:      rulesWith(func(r *rule) bool { return r.entry != nil }),
		fieldRules:      rulesWith(func(r *rule) bool { return r.fields != nil }),
		linkRules:       rulesWith(func(r *rule) bool { return r.link != nil }),
		printedRules:    rulesWith(func(r *rule) bool { return r.printed != nil }),
		stopRules:       rulesWith(func(r *rule) bool { return r.stop != nil }),
		harmless:        map[uint64]bool{},
		pieces:          make([]database.Piece, 0, 16),
		fieldInfos:      map[string]*fieldInfo{},
	}
	return p.checkItem
}

func (p *pass) checkItem(c *incremental.Context) {
	p.Context = c
	p.invisible = invisibleEdits(p.Item, p.dialect)
	for _, r := range p.itemRules {
		p.rule = r
		r.item(p)
	}
	if p.Item.Kind == bib.Entry {
		p.Spend(1)
	}
	if p.isBroken() {
		return
	}
	switch p.Item.Kind {
	case bib.Entry:
		p.checkEntry()
	case bib.String, bib.Preamble:
		for _, r := range p.definitionRules {
			p.rule = r
			for i := range p.Item.Fields {
				r.definition(p, &p.Item.Fields[i])
			}
		}
	}
}

func (p *pass) checkEntry() {
	p.readFields()
	p.findEarlierKey()
	p.resolveLinks()
	for _, r := range p.entryRules {
		p.rule = r
		r.entry(p)
	}
	for i := range p.fields {
		if f := &p.fields[i]; len(f.rules) > 0 && !f.overridden {
			p.checkField(f)
		}
	}
	for i := range p.links {
		for _, r := range p.linkRules {
			p.rule = r
			r.link(p, &p.links[i])
		}
	}
	if p.style != nil && !p.repeated {
		p.checkPrinted()
	}
	if p.biblatex() && p.knowsDocument && !p.repeated {
		p.checkUnderBiblatex()
	}
}

func (p *pass) checkField(f *field) {
	v := p.valueOf(p.Ref, f.Field)
	isLink := p.biblatex() && strings.HasPrefix(v.text, "xdata=") // the text is checked in the @xdata entry
	for _, r := range f.rules {
		p.rule = r
		if r.field != nil {
			r.field(p, f)
		}
		if r.value != nil && v.complete && !isLink {
			r.value(p, f, v)
		}
	}
}

// findEarlierKey sets repeated and similarKey.
func (p *pass) findEarlierKey() {
	p.repeated = false
	p.similarKey = ""
	for other := range p.DB.EntriesInAnyCase(p.key()) {
		if other == p.Ref || p.repeated {
			break
		}
		p.similarKey = other.Key()
		p.repeated = p.DB.SameKey(p.similarKey, p.key())
	}
}

// isBroken reports whether the item has a fault that would make any other finding a guess.
func (p *pass) isBroken() bool { return p.Item.Err != nil || p.invisible != nil || endsInKey(p.Item) }

// canTellMissing reports whether all fields of the entry and of its parents are at hand, and its type is known.
func (p *pass) canTellMissing() bool {
	_, endsEarly := strayName(p.Item, p.Neighbour(1))
	return !p.repeated && p.ancestorsKnown && !endsEarly && p.hasType(p.typeName())
}

// isAfterPercent reports whether the item's line starts with a %, which BibTeX ignores.
func (p *pass) isAfterPercent() bool {
	before := p.Neighbour(-1)
	if p.biblatex() || before == nil || before.Kind != bib.FreeText {
		return false
	}
	return scan.IsCommentLine(lines.Last(before.Text))
}

func (p *pass) key() string      { return p.Item.Slice(p.Item.Key) }
func (p *pass) typeName() string { return p.Item.Slice(p.Item.Type) }

// head returns the span of the @ and the type.
func head(item *bib.Item) syntax.Span { return syntax.Span{End: item.Type.End} }
