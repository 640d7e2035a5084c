package bibcheck

import (
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/values"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// A value is a field's text with its strings expanded and its white space as
// written, so that each byte can be traced to the place it comes from.
type value struct {
	text   string
	pieces []piece
	// vague is set if a string is undefined or too large, so that text is only a part.
	vague bool
}

// A piece is one stretch of a value.
type piece struct {
	text string
	// item and part say where it is written. For a style's macro that is its name.
	item *bib.Item
	part bib.Part
}

// mostParts bounds how many parts of strings are traced for one value.
const mostParts = 1000

// valueOf expands a field of the item at hand or of one that it inherits from.
func (j *judge) valueOf(e *entry, f *bib.Field) value {
	first, allowance := len(j.pieces), mostParts+len(f.Value)
	whole := j.trace(e.ref, e.item, f, &allowance)
	v := value{pieces: j.pieces[first:], vague: !whole}
	if len(v.pieces) == 1 {
		v.text = v.pieces[0].text
		return v
	}
	var text strings.Builder
	for _, p := range v.pieces {
		text.WriteString(p.text)
	}
	v.text = text.String()
	return v
}

// trace adds the pieces of a field, and reports whether they are all there.
func (j *judge) trace(ref database.Ref, item *bib.Item, f *bib.Field, allowance *int) bool {
	whole := true
	for _, part := range f.Value {
		if *allowance--; *allowance < 0 {
			j.lookUp(anyString)
			return false
		}
		text := item.Slice(part.Content())
		if part.Kind != bib.Macro {
			j.pieces = append(j.pieces, piece{text, item, part})
			continue
		}
		j.lookUp(stringName(text))
		switch def, ok := j.db.String(text, ref); {
		case !ok:
			whole = false
		case def.Field == nil:
			j.pieces = append(j.pieces, piece{def.Value, item, part})
		case def.TooLong || len(def.Value) > database.MaxExpansion/16:
			j.lookUp(anyString)
			whole = false
		default:
			defining := def.Ref.Item()
			whole = j.trace(def.Ref, defining, def.Field, allowance) && defining.Err == nil && whole
		}
	}
	return whole
}

// isEmpty reports whether the value is sure to hold nothing but white space.
func (v value) isEmpty() bool { return !v.vague && strings.Trim(v.text, values.Spaces) == "" }

// pieceAt returns the piece that holds an offset of the text, and where it starts there.
func (v value) pieceAt(offset int) (p piece, start int) {
	for _, p = range v.pieces {
		if offset < start+len(p.text) {
			return p, start
		}
		start += len(p.text)
	}
	return p, start - len(p.text)
}

var severityOf = [...]diag.Severity{
	values.Hint: diag.Hint, values.Information: diag.Information, values.Warning: diag.Warning, values.Error: diag.Error,
}

// mostFindings is how many findings one item gets for flaws in its values.
const mostFindings = 200

// reportFlaws reports flaws of a value where their text is written.
func (j *judge) reportFlaws(rule *diag.Rule, v value, flaws ...values.Problem) {
	for _, flaw := range flaws {
		p, start := v.pieceAt(flaw.Span.Start)
		if p.part.Kind == bib.Macro || len(j.findings) >= mostFindings {
			continue // the style's own text is not the database's fault
		}
		content := p.part.Content()
		span := flaw.Span.Shift(content.Start - start)
		span.End = min(span.End, content.End)
		f := j.report(rule, span, "%s", flaw.Message).at(severityOf[flaw.Severity])
		if p.item != j.item {
			f.in = p.item
		}
		remedy := flaw.Fix
		if remedy == nil || p.part.Kind == bib.Number || remedy.Span.Start < start || remedy.Span.End > start+len(p.text) {
			continue
		}
		edit := syntax.Edit{Span: remedy.Span.Shift(content.Start - start), New: remedy.New}
		f.fixes = func(x *fixer) []diag.Fix { return []diag.Fix{x.fix(remedy.Title, remedy.Safe, edit)} }
	}
}

// checkValue applies the rules that need only a field's own text.
func (j *judge) checkValue(f *field) {
	judgeText := valueRules[f.name]
	if j.biblatex() && f.read && f.kind == schema.Date {
		judgeText = (*judge).checkDate
	}
	guessesOutput := f.read && j.style == nil
	if judgeText == nil && f.kind != schema.Names && !guessesOutput {
		return
	}
	v := j.valueOf(&j.entry, f.Field)
	if v.vague || j.biblatex() && strings.HasPrefix(v.text, "xdata=") {
		return
	}
	if judgeText != nil {
		judgeText(j, f, v)
	}
	if f.kind == schema.Names && f.read {
		j.checkNames(v)
	}
	if guessesOutput {
		j.guessUnescaped(f, v)
		j.guessUnprotected(f, v)
	}
}

var valueRules = map[string]func(*judge, *field, value){
	"pages": (*judge).checkPages,
	"year":  (*judge).checkYear,
	"month": (*judge).guessMonth,
	"doi":   (*judge).checkDOI,
	"isbn":  (*judge).checkISBN,
	"issn":  (*judge).checkISSN,
}
