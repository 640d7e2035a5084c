package bstprobe

import (
	"context"
	"slices"

	"bibls/internal/analysis/model/render"
	"bibls/internal/syntax/scan"
	"bibls/internal/vm"
)

// usualFields are those that most entries of a type have, beside an author, a title and a year.
var usualFields = map[string][]string{
	"article":       {"journal", "volume", "pages"},
	"book":          {"publisher"},
	"incollection":  {"booktitle", "publisher"},
	"inproceedings": {"booktitle", "pages"},
	"mastersthesis": {"school"},
	"phdthesis":     {"school"},
	"techreport":    {"institution"},
}

type misfitKey struct {
	setting   render.SettingKey
	entryType string
}

// Misfits returns where LaTeX stops on what the style writes for a sound entry
// of a type. The style then needs a package or an option that the setting lacks.
func (s *Style) Misfits(setting render.Setting, entryType string) []render.Stop {
	key := misfitKey{setting.Key(), scan.Lower(entryType)}
	s.mu.Lock()
	stops, known := s.misfits[key]
	s.mu.Unlock()
	if known {
		return stops
	}
	stops = s.findMisfits(setting, key.entryType)
	const maxCached = 256 // each keystroke in a document's preamble may bring a new setting
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.misfits == nil || len(s.misfits) >= maxCached {
		s.misfits = map[misfitKey][]render.Stop{}
	}
	s.misfits[key] = stops
	return stops
}

func (s *Style) findMisfits(setting render.Setting, entryType string) []render.Stop {
	entry := Entry{Type: entryType}
	for _, name := range append([]string{"author", "title", "year"}, usualFields[entryType]...) {
		entry.Fields = append(entry.Fields, vm.Field{Name: name, Value: Sample(name)})
	}
	// The result is kept for all who ask, so no request may cancel it.
	output := s.Run(context.Background(), entry).Output
	return slices.DeleteFunc(render.NewTypesetter(setting).Check(output, nil), func(stop render.Stop) bool {
		isMisfit := stop.Cause == render.Undefined || stop.Cause == render.UndefinedEnvironment || stop.Cause == render.NoAuthorYear
		return !isMisfit || stop.Within.Len() > 0
	})
}
