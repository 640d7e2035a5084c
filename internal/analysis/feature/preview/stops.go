package preview

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/render"
	"bibls/internal/syntax/display"
	"bibls/internal/vm"
	"bibls/syntax/bib"
)

// stops returns the places in a view's entries at which LaTeX is certain to stop.
// There are none under another style than the document's, which may come with other packages.
func (out *output) stops(v view) []render.Stop {
	project := out.job.Project
	isBiblatex := project.Dialect == bib.Biblatex
	isOwnStyle := project.Style != nil && project.Style.File == out.job.Style.File
	if v.verbatim || len(v.Entries) == 0 || project.Reading == nil || !isOwnStyle && !isBiblatex {
		return nil
	}
	setting := project.Typesetting()
	if !setting.IsKnown() {
		return nil
	}
	setting.Preamble = "" // the .bbl has it
	shown := v.bbl[:v.Entries[len(v.Entries)-1].Source.End]
	return slices.DeleteFunc(render.NewTypesetter(setting).Check(shown, nil), func(stop render.Stop) bool {
		// Under biblatex the list is only like the real one: biber composes accents, and biblatex needs no \newblock.
		isStandIn := stop.Name == "newblock" || strings.ContainsFunc(shown[stop.Span.Start:stop.Span.End], unicode.IsMark)
		return stop.Within.Len() > 0 || stop.Cause == render.NoAuthorYear || isBiblatex && isStandIn
	})
}

// markStops marks where LaTeX stops in the view's entries, and returns a message for each such entry.
func (out *output) markStops(v view) []Message {
	var messages []Message
	stops := out.stops(v)
	for i := range v.Entries {
		entry := &v.Entries[i]
		var texts []string
		for len(stops) > 0 && stops[0].Span.Start < entry.Source.End {
			span := stops[0].Span
			stops = stops[1:]
			if span.Start >= entry.Source.Start && len(texts) < maxMessages {
				entry.MarkFault(v.bbl, span)
				texts = append(texts, "`"+display.Printable(v.bbl[span.Start:span.End])+"`")
			}
		}
		if len(texts) > 0 && len(messages) < maxMessages {
			text := fmt.Sprintf("LaTeX stops at %s in entry %s", listOfFirst(slices.Compact(texts)), entry.Key)
			location := out.input.Locate(vm.Place{}, entry.Key)
			messages = append(messages, Message{Severity: diag.Warning, Text: text, Key: entry.Key, Location: location})
		}
	}
	return messages
}

func listOfFirst(texts []string) string {
	const most = 3
	if len(texts) > most {
		return strings.Join(texts[:most], ", ") + " and more"
	}
	return strings.Join(texts, ", ")
}
