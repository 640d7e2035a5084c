package printed

import (
	"fmt"
	"slices"

	"bibls/internal/analysis/model/commands"
	"bibls/internal/analysis/model/render"
)

// A Document is the LaTeX document that uses a style, if all its definitions are known.
type Document struct {
	Name       string
	Typesetter *render.Typesetter
}

// undefined returns the commands that the style writes and that neither it nor the document defines.
// One that a well-known package has is left out: that is for the document to load.
func (o *Output) undefined() (faults []Fault) {
	if o.document == nil || len(o.entries) == 0 {
		return nil
	}
	for _, stop := range o.document.Typesetter.Check(o.bbl, nil) {
		if stop.Cause != render.Undefined || stop.Within.Len() > 0 || commands.Package(stop.Name) != "" {
			continue
		}
		e, t, ok := o.tokenAt(stop.Span.Start)
		if ok && !e.Failed && t.isOfStyle() && t.Name == stop.Name {
			message := fmt.Sprintf("this writes `\\%s`, which neither the style nor %s defines", t.Name, o.document.Name)
			fault := o.fault(e, t, message)
			fault.Group = t.Name
			faults = append(faults, fault)
		}
	}
	return faults
}

// tokenAt returns the token that starts at an offset of the output.
func (o *Output) tokenAt(offset int) (*entry, token, bool) {
	for _, e := range slices.Concat(o.entries, []*entry{o.frame}) {
		if i, ok := slices.BinarySearchFunc(e.tokens, offset, func(t token, at int) int { return int(t.Start) - at }); ok {
			return e, e.tokens[i], true
		}
	}
	return nil, token{}, false
}
