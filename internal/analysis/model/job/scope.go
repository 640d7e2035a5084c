package job

import (
	"errors"
	"slices"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/source"
	"bibls/syntax/bib"
)

func (j *Job) chooseCitations(target Target, given givenFiles) error {
	scope := target.Scope
	ownDatabases := target.Database == "" && j.Databases[0] != sample
	citesByDefault := given.document != nil || len(given.databases) == 0 && len(j.Project.Citations) > 0
	switch {
	case len(target.Keys) > 0:
		j.Citations = target.Keys
	case !ownDatabases:
		j.Citations = []string{"*"}
	case scope == Cursor && target.Files[0].Kind != source.Bst:
		j.citeAtCursor(target.Files[0], target.Offset)
	case scope == Cited || scope != All && citesByDefault:
		j.citeAsDocument()
	default:
		j.citeAllOf(given.databases)
	}
	if slices.Contains(j.Citations, "") {
		return errors.New("a key to cite is empty")
	}
	return nil
}

func (j *Job) citeAsDocument() {
	if j.Project.Document == nil {
		j.Citations = []string{"*"}
		j.notice("No document uses these entries, so all are listed.")
		return
	}
	j.Citations = j.Project.CitedKeys()
	j.Unread = j.Project.UnreadParts()
	if len(j.Unread) > 0 {
		j.notice("Not all of %s could be read, and %s.", j.Project.Document.Name(), j.Project.UnreadNotice())
	} else if len(j.Citations) == 0 {
		j.notice("%s cites nothing.", j.Project.Document.Name())
	}
}

// citeAllOf cites the entries of some of the databases, or of all if none is given.
func (j *Job) citeAllOf(files []*source.File) {
	j.Citations = []string{"*"}
	if len(files) == 0 || len(files) == len(j.Databases) {
		return
	}
	var keys []string
	others := false
	for ref := range j.Database.Entries() {
		if !slices.Contains(files, ref.File()) {
			others = true
		} else if ref.Key() != "" {
			keys = append(keys, ref.Key())
		}
	}
	if others {
		j.Citations = keys
	}
}

// citeAtCursor cites the entry or the citation that is nearest to an offset.
func (j *Job) citeAtCursor(file *source.File, offset int) {
	key := ""
	if file.Kind == source.Bib {
		key = nearestEntry(file.Bib(j.Database.Dialect), offset)
	} else {
		key = j.nearestCitation(file, offset)
	}
	if key == "" {
		j.notice("%s has no entry to show.", file.Name())
		return
	}
	j.citeSingle(key)
}

// citeSingle cites one entry, after those with which the document sets the
// style's options, such as an @IEEEtranBSTCTL. They print nothing.
func (j *Job) citeSingle(key string) {
	j.Single = true
	for _, cited := range j.Project.CitedKeys() {
		ref, ok := j.Database.Resolve(cited)
		if ok && j.isControlType(ref.Type()) && !j.Database.SameKey(cited, key) {
			j.Citations = append(j.Citations, cited)
		}
	}
	j.Citations = append(j.Citations, key)
}

func (j *Job) isControlType(name string) bool {
	if slices.Contains(bstscope.StandardTypes, name) {
		return false // which spares most jobs from resolving the style
	}
	file, program := j.Style.File, j.Style.Engine.Kind
	scope := source.DerivedFor(file, program, func() *bstscope.Scope { return bstscope.Resolve(file.Bst(), program) })
	function := scope.Lookup(name)
	return function != nil && function.IsControlType()
}

// nearestEntry returns the key of the entry that is nearest to an offset, or "".
func nearestEntry(tree *bib.File, offset int) string {
	find := func(from, step int) (key string, distance int) {
		for i := from; 0 <= i && i < tree.Len(); i += step {
			if item := tree.Item(i); item.Kind == bib.Entry && item.Key.Len() > 0 {
				return item.Slice(item.Key), max(tree.Start(i)-offset, offset-tree.Start(i+1), 0)
			}
		}
		return "", tree.Text().Len() + 1
	}
	at := tree.IndexAt(offset)
	before, behind := find(at, -1)
	if after, ahead := find(at+1, 1); ahead < behind {
		return after
	}
	return before
}

func (j *Job) nearestCitation(file *source.File, offset int) string {
	key := ""
	least := file.Text.Len() + 1
	for _, citation := range j.Project.Citations {
		span := citation.Location.Span
		distance := max(span.Start-offset, offset-span.End, 0)
		if citation.Location.File == file && citation.Key != "*" && distance < least {
			key = citation.Key
			least = distance
		}
	}
	return key
}
