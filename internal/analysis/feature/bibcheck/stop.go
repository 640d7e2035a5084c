package bibcheck

import (
	"fmt"
	"hash/maphash"
	"slices"
	"strings"
	"unicode/utf8"

	"bibls/internal/analysis/model/bstprobe"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/tags"
	"bibls/internal/analysis/model/values"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// A stop is a place in a field at which LaTeX stops, or loses text.
type stop struct {
	// The Span is one of the value.
	render.Stop
	source fieldSource
	// printed is the text that LaTeX gets for the span. A style may have changed its case, and biber its spelling.
	printed string
	// byStyle is set if the style itself wrote the command. Then source is the field that follows it, and is empty if none does.
	byStyle bool
}

// written returns the text of the stop as it stands in the value.
func (s *stop) written() string { return s.source.value.text[s.Span.Start:s.Span.End] }

// isCharacter reports whether LaTeX gets a character beyond ASCII here.
func (s *stop) isCharacter() bool { return !s.byStyle && s.printed[0] >= utf8.RuneSelf }

// typesetter returns the pass's own, which it makes on the first call.
func (p *pass) typesetter() *render.Typesetter {
	if p.ownTypesetter == nil {
		p.ownTypesetter = render.NewTypesetter(*p.setting)
	}
	return p.ownTypesetter
}

// checkStops calls the rules for each stop. It leaves out those that the fix of an earlier one takes in.
func (p *pass) checkStops(stops []stop) {
	stops = joinWords(stops[:min(len(stops), maxFindings)])
	var formula stop
	for i := range stops {
		s := &stops[i]
		isInside := s.source.field == formula.source.field && formula.Span.Start < s.Span.Start && s.Span.Start < formula.Span.End
		if isInside && s.needsFormula() {
			continue
		}
		if p.isInMarkup(s) {
			continue
		}
		if s.Cause == render.MathOnly && !s.byStyle {
			s.Span.End = values.FormulaEnd(s.source.value.text, s.Span.End)
			formula = *s
		}
		for _, r := range p.stopRules {
			p.rule = r
			r.stop(p, s)
		}
	}
}

// isInMarkup reports whether a stop lies in an HTML tag. That draws a warning of its own, whose fix takes out the whole tag.
func (p *pass) isInMarkup(s *stop) bool {
	return p.knowsDocument && !s.byStyle && s.source.isProse() && tags.Cover(s.source.value.text, s.Span.Start)
}

func (s *stop) needsFormula() bool {
	return s.Cause == render.MathOnly || s.printed == "_" || s.printed == "^"
}

// stops returns the places in the entry at which LaTeX stops on the style's output.
func (r *styleRun) stops() []stop {
	if !r.typeset {
		r.typeset = true
		r.foundStops = r.findStops()
	}
	return r.foundStops
}

func (r *styleRun) findStops() []stop {
	isPlain := !slices.ContainsFunc(r.sources, func(s fieldSource) bool { return r.mayStop(s.value.text) })
	if isPlain && !r.knowsDocument {
		return nil
	}
	// Most entries are plain text, and the style writes the same few commands for them.
	var commands uint64
	if isPlain {
		commands = hashCommands(r.result.Output)
		if r.harmless[commands] {
			return nil
		}
	}
	r.Spend(1)
	var stops []stop
	for _, found := range r.typesetter().Check(r.result.Output, r.fieldPercents()) {
		if s, ok := r.locate(found); ok {
			stops = append(stops, s)
		}
	}
	const maxHarmless = 4096
	if isPlain && len(stops) == 0 && len(r.harmless) < maxHarmless && r.Ctx.Err() == nil {
		r.harmless[commands] = true
	}
	return stops
}

// mayStop reports whether a value is worth typesetting.
func (e *environment) mayStop(text string) bool {
	if !e.knowsDocument {
		return len(values.Specials(text)) > 0
	}
	return !values.IsPlain(text)
}

var commandSeed = maphash.MakeSeed()

// hashCommands hashes the names of the commands in a text.
func hashCommands(text string) uint64 {
	var hash maphash.Hash
	hash.SetSeed(commandSeed)
	for at := strings.IndexByte(text, '\\'); at >= 0; at = strings.IndexByte(text, '\\') {
		end := scan.Letters(text, at+1)
		_, _ = hash.WriteString(text[at:end]) // it never fails
		text = text[end:]
	}
	return hash.Sum64()
}

// fieldPercents returns the offsets in the output of each % that comes from a field.
func (r *styleRun) fieldPercents() []int {
	var offsets []int
	for i, source := range r.sources {
		text := source.value.text
		for at := range len(text) {
			if text[at] == '%' && !strings.HasSuffix(text[:at], `\`) && len(offsets) < maxFindings {
				offsets = append(offsets, r.trace().Printed(bstprobe.Origin{Field: i, Offset: at})...)
			}
		}
	}
	return offsets
}

// locate follows a stop in the output back to the entry. It fails if the stop is not certain, or is not this entry's fault.
func (r *styleRun) locate(found render.Stop) (stop, bool) {
	if found.Cause == render.NoAuthorYear || r.isMisfit(found.Name) {
		return stop{}, false
	}
	s := stop{Stop: found, printed: r.result.Output[found.Span.Start:found.Span.End]}
	first, inField := r.trace().Origin(found.Span.Start)
	if !inField {
		return r.locateCommand(s)
	}
	s.source = r.sources[first.Field]
	s.Span = syntax.Span{Start: first.Offset, End: first.Offset + len(strings.TrimRight(s.printed, values.Spaces))}
	isWhole := s.Span.End <= len(s.source.value.text) && strings.EqualFold(s.written(), s.printed[:s.Span.Len()])
	return s, isWhole && r.isTypeset(s.source, found.Within)
}

// isMisfit reports whether the style writes an undefined command for any entry of the type. That is reported on the style's name.
func (r *styleRun) isMisfit(name string) bool {
	return name != "" && slices.ContainsFunc(r.misfits(), func(misfit render.Stop) bool { return misfit.Name == name })
}

func (r *styleRun) misfits() []render.Stop { return r.style.Misfits(*r.setting, r.input.Type) }

// locateCommand is locate for text that the style wrote.
func (r *styleRun) locateCommand(s stop) (stop, bool) {
	const reach = 40 // bytes from a command to the field that is its argument
	s.byStyle = true
	if next, ok := r.trace().FirstOrigin(syntax.Span{Start: s.Span.End, End: s.Span.End + reach}); ok {
		s.source = r.sources[next.Field]
	}
	lacksPackage := slices.ContainsFunc(r.misfits(), func(misfit render.Stop) bool { return misfit.Name != "" })
	return s, s.Cause == render.Undefined && s.Within.Len() == 0 && !lacksPackage
}

// isTypeset reports whether a field counts as ordinary text within an opaque command, or none.
// A command of the style's is taken to typeset a field of text, and to protect an address.
func (r *styleRun) isTypeset(source fieldSource, within syntax.Span) bool {
	if within.Len() == 0 {
		return true
	}
	_, inField := r.trace().Origin(within.Start)
	return !inField && (source.isProse() || source.kind == schema.Pages) && source.familiar
}

// useOf tells what LaTeX does with a byte of a field.
func (r *styleRun) useOf(origin bstprobe.Origin) render.Use {
	most := render.Dropped
	for _, at := range r.trace().Printed(origin) {
		r.Spend(1)
		use, within := r.typesetter().UseOf(r.result.Output, at)
		if use != render.Dropped && !r.isTypeset(r.sources[origin.Field], within) {
			use = render.Unknown
		}
		most = max(most, use)
	}
	return most
}

// reportStop adds a warning on the text of a stop. The result may be nil.
func (p *pass) reportStop(s *stop, format string, args ...any) *finding {
	return p.reportProblem(s.source.value, values.Problem{Span: s.Span, Severity: values.Warning, Message: fmt.Sprintf(format, args...)})
}

// typesets reports whether LaTeX would get through a text, were it put into a field.
func (p *pass) typesets(text string) bool {
	return len(p.typesetter().Check(p.asBackendWrites(text).Text, nil)) == 0
}

// mayHaveSlips selects the fields to search for the exporters' known slips, where the entry cannot be typeset.
func mayHaveSlips(e *environment, f *fieldInfo) bool {
	canTypeset := e.knowsDocument && (e.style != nil || e.biblatex())
	return !canTypeset && e.forLaTeX && f.read && f.isProse() && !slices.Contains(unprinted, f.name)
}
