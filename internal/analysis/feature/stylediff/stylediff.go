// Package stylediff shows what a change of style changes in the reference list.
//
// Both styles run on the same entries, with provenance. Each entry is rendered
// and compared word by word. The origins of the words that differ say what kind
// of change it is, such as "title: capitals differ", and entries with the same
// kinds form a group. Package witness makes up entries for the kinds of change
// that the user's own do not show.
package stylediff

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/model/job"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/vm"
)

// A Result is what differs between two styles. It is also the JSON of the command and of the server.
type Result struct {
	// Compared counts the job's entries, and Differing those of them that are in a group.
	Compared  int     `json:"compared"`
	Differing int     `json:"differing"`
	Notice    string  `json:"notice,omitempty"`
	Groups    []Group `json:"groups"`
}

// A Group holds entries that change alike.
type Group struct {
	// Summary names the kinds of change.
	Summary string `json:"summary"`
	// Types are those of the entries that were seen to change so.
	Types []string `json:"types"`
	// Total counts the entries, with those past [Options.Limit].
	Total   int     `json:"total"`
	Entries []Entry `json:"entries"`
}

// An Entry is one entry under both styles. The text around the entries is one with no key.
type Entry struct {
	Key string `json:"key"`
	// Caption is for the user: the key or the made-up entries, a move and an error, each on a line.
	Caption string `json:"caption"`
	// Database is set for a made-up entry. It is .bib text that shows the change when all of it is cited.
	Database string `json:"database,omitempty"`
	// Error is what BibTeX reports on the entry, if it does so only under the new style.
	Error string `json:"error,omitempty"`
	// Old and New are nil where the style does not print the entry.
	Old *Item `json:"old,omitempty"`
	New *Item `json:"new,omitempty"`
}

// An Item is an entry as one style prints it.
type Item struct {
	// Place is the position in the list, from 1.
	Place int    `json:"place"`
	Label string `json:"label"`
	Text  string `json:"text"`
	// Pieces are the label in brackets, if there is one, and the text.
	Pieces []Piece `json:"pieces"`
}

// A Piece is text in one font that the other style prints too, or that it does not.
type Piece struct {
	Text    string   `json:"text"`
	Marks   []string `json:"marks,omitempty"`
	Changed bool     `json:"changed,omitzero"`
}

// Options say which entries are compared.
type Options struct {
	// Given compares the job's entries, and MadeUp looks for entries that show further changes.
	Given, MadeUp bool
	// Limit is the most entries in a group; 0 means all.
	Limit int
}

// Compare compares an old style with that of a job. It is an error if either
// does not load, or does not come to an end on the job's entries.
func Compare(ctx context.Context, old *workspace.Style, j *job.Job, options Options) (*Result, error) {
	pair := styles{old, j.Style}
	for side, style := range pair {
		if faults := style.Program().Faults(); len(faults) > 0 {
			return nil, styleError(side, style, &faults[0])
		}
	}
	result := &Result{Groups: []Group{}}
	var found []difference
	if options.Given {
		if len(j.Missing) > 0 {
			return nil, j.Missing[0]
		}
		lists, err := pair.runJob(ctx, j)
		if err != nil {
			return nil, err
		}
		found = differences(lists)
		result.Compared = len(keysOf(lists))
		result.Notice = strings.Join(j.Notices, " ")
	}
	for _, d := range found {
		if d.Key != "" {
			result.Differing++
		}
		result.add(d, d.types(), options.Limit)
	}
	slices.SortStableFunc(result.Groups, func(a, b Group) int { return b.Total - a.Total })
	if options.MadeUp && old.File.Text.String() != j.Style.File.Text.String() {
		result.addMadeUp(ctx, pair, found)
	}
	return result, ctx.Err()
}

// Saved returns a style as it is on the disk.
func Saved(style *workspace.Style) (*workspace.Style, error) {
	if !style.File.OnDisk() {
		return nil, fmt.Errorf("the style %s has no saved version to compare with", style.Name)
	}
	file, err := source.Read(style.File.Path)
	if err != nil {
		return nil, err
	}
	return workspace.StyleOf(file.In(style.File.Encoding.Form)).RunBy(style.Engine), nil
}

// add puts an entry into the group for its kinds of change.
func (r *Result) add(d difference, types []string, limit int) {
	summary := d.summary()
	i := slices.IndexFunc(r.Groups, func(g Group) bool { return g.Summary == summary })
	if i < 0 {
		i = len(r.Groups)
		r.Groups = append(r.Groups, Group{Summary: summary, Types: []string{}})
	}
	group := &r.Groups[i]
	group.Total++
	if limit == 0 || group.Total <= limit {
		d.Caption = d.caption()
		group.Entries = append(group.Entries, d.Entry)
	}
	group.Types = append(group.Types, types...)
	slices.Sort(group.Types)
	group.Types = slices.Compact(group.Types)
}

// styles holds the old style and the new one. Whatever comes in pairs is in this order.
type styles [2]*workspace.Style

var sideNames = [2]string{"old", "new"}

func styleError(side int, style *workspace.Style, fault *vm.Message) error {
	at := source.Location{File: style.File, Span: fault.Token}
	return fmt.Errorf("the %s style does not run: %s: %w", sideNames[side], at.FileLine(), fault)
}
