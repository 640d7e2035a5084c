package source

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"sync"

	"bibls/syntax"
)

// FileLine returns the place as a message names it, such as "refs.bib:12".
func (l Location) FileLine() string {
	l = l.InHost()
	return fmt.Sprintf("%s:%d", l.File.Name(), l.File.Text.LineAt(l.Span.Start)+1)
}

// CheckChangeable refuses a file that a TeX distribution installed, unless the user has it open.
func (f *File) CheckChangeable() error {
	if !f.Open && f.OnDisk() && isInstalled(RealPath(f.Path)) {
		return fmt.Errorf("%s belongs to the TeX installation: copy it into the project to change it", f.Name())
	}
	return nil
}

// installedTrees matches the paths in the trees of TeX Live and of MiKTeX.
var installedTrees = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)/(texmf-dist|miktex-texmf|\.?miktex/texmfs/install|miktex([ /][\d.]+)?/(p?bibtex|tex))/`)
})

func isInstalled(path string) bool { return installedTrees().MatchString(filepath.ToSlash(path)) }

// Changes collects edits by file.
type Changes []Change

// Replace adds one edit.
func (c *Changes) Replace(at Location, text string) {
	at = at.InHost()
	edit := syntax.Edit{Span: at.Span, New: text}
	if i := slices.IndexFunc(*c, func(change Change) bool { return change.File == at.File }); i >= 0 {
		(*c)[i].Edits = append((*c)[i].Edits, edit)
		return
	}
	*c = append(*c, Change{File: at.File, Edits: []syntax.Edit{edit}})
}

// Checked returns the changes if all of their files pass [File.CheckChangeable].
func (c Changes) Checked() ([]Change, error) {
	for _, change := range c {
		if err := change.File.CheckChangeable(); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// Merge addresses changes to the originals of their files, so that a file that
// is known under several paths gets each edit once.
func Merge(changes []Change) []Change {
	var merged []Change
	for _, change := range changes {
		file := change.File.Original()
		i := slices.IndexFunc(merged, func(other Change) bool { return other.File == file })
		if i < 0 {
			merged = append(merged, Change{file, slices.Clip(change.Edits)})
			continue
		}
		for _, edit := range change.Edits {
			if !slices.Contains(merged[i].Edits, edit) {
				merged[i].Edits = append(merged[i].Edits, edit)
			}
		}
	}
	return merged
}
