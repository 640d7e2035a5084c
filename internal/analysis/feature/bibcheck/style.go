package bibcheck

import (
	"slices"
	"strconv"
	"strings"

	"bibls/internal/analysis/model/bstprobe"
	"bibls/internal/analysis/model/values"
	"bibls/internal/vm"
	"bibls/syntax"
)

// A hearing is the entry at hand before the style: its fields, own and inherited,
// and what the style made of them.
type hearing struct {
	*judge
	given   bstprobe.Entry
	sources []origin // of given.Fields
	outcome bstprobe.Result
}

// An origin is where a field that the style is given comes from.
type origin struct {
	*field
	value value
	own   bool
}

// checkUnderStyle runs the style on the entry. Whole says that all it inherits is known.
func (j *judge) checkUnderStyle(whole bool) {
	h := &hearing{judge: j, given: bstprobe.Entry{Type: j.typeName()}}
	h.take(&j.entry)
	for _, m := range j.mentions(&j.entry, j.field("crossref")) {
		if ref, ok := j.db.Entry(m.key); ok && ref.Item().Err == nil {
			parent := j.newEntry(ref, ref.Item(), nil)
			h.take(&parent)
		}
	}
	before := len(j.findings)
	if h.outcome = j.style.Run(j.ctx, h.given); h.outcome.Finished {
		if whole {
			h.checkWarnings()
		}
		h.checkSplitCharacters()
		h.checkMarks()
		h.checkMonth()
	}
	if j.cutShort = j.ctx.Err() != nil; j.cutShort {
		j.findings = j.findings[:before]
	}
}

// take gives the style those fields of an entry that it reads and has not got yet.
func (h *hearing) take(e *entry) {
	for i := range e.fields {
		f := &e.fields[i]
		misspelt := f.meant != f.name
		if !f.read && !misspelt || f.overruled || f.name == "crossref" || h.index(f.meant) >= 0 {
			continue
		}
		v := h.valueOf(e, f.Field)
		text := v.text
		if v.vague || misspelt { // that has been reported, and nothing else should be
			v, text = value{vague: true}, bstprobe.Sample(f.meant)
		}
		h.given.Fields = append(h.given.Fields, vm.Field{Name: f.meant, Value: text})
		h.sources = append(h.sources, origin{f, v, e == &h.entry})
	}
}

func (h *hearing) index(name string) int {
	for i := range h.given.Fields {
		if h.given.Fields[i].Name == name {
			return i
		}
	}
	return -1
}

// try runs the style on a variant of the entry.
func (h *hearing) try(variant bstprobe.Entry) string {
	h.effort++
	return h.style.Run(h.ctx, variant).Output
}

// A suspect is a piece of a field that may print wrongly.
type suspect struct {
	source int
	span   syntax.Span
	// judge is told the output before each place where the piece ends.
	judge func(s suspect, outputs []string)
}

// checkMarks follows the suspect pieces of the fields into the output. It runs
// the style once more with a number after each, which no change of case touches.
func (h *hearing) checkMarks() {
	var suspects []suspect
	marked := bstprobe.Entry{Type: h.given.Type}
	for i := range h.sources {
		own := append(h.suspectCharacters(i), h.suspectCapitals(i)...)
		slices.SortStableFunc(own, func(a, b suspect) int { return a.span.End - b.span.End })
		own = own[:min(len(own), mostFindings-len(suspects))]
		f := h.given.Fields[i]
		for k, s := range slices.Backward(own) {
			f.Value = f.Value[:s.span.End] + mark(len(suspects)+k) + f.Value[s.span.End:]
		}
		suspects, marked.Fields = append(suspects, own...), append(marked.Fields, f)
	}
	if len(suspects) == 0 {
		return
	}
	output := values.Squeeze(h.try(marked))
	for n, s := range suspects {
		var outputs []string
		for from := 0; strings.Contains(output[from:], mark(n)); from++ {
			from += strings.Index(output[from:], mark(n))
			outputs = append(outputs, output[:from])
		}
		s.judge(s, outputs)
	}
}

func mark(n int) string { return "97531" + strconv.Itoa(1000+n) }
