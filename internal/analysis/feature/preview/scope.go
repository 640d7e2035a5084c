package preview

import (
	"slices"
	"strings"

	"bibls/internal/analysis/model/source"
	"bibls/syntax/bib"
)

func (j *Job) citeAsDocument() {
	if j.project.Document == nil {
		j.Citations = []string{"*"}
		j.notice("No document uses these entries, so all are listed.")
		return
	}
	if j.Citations = j.documentKeys(); len(j.Citations) == 0 {
		j.notice("%s cites nothing.", j.project.Document.Name())
	}
}

// documentKeys returns each cited key once, in order.
func (j *Job) documentKeys() []string {
	var keys []string
	seen := map[string]bool{"": true}
	for _, citation := range j.project.Citations {
		if !seen[citation.Key] {
			keys, seen[citation.Key] = append(keys, citation.Key), true
		}
	}
	return keys
}

// citeAllOf cites the entries of some of the databases, or of all if none is given.
func (j *Job) citeAllOf(files []*source.File) {
	j.Citations = []string{"*"}
	if len(files) == 0 || len(files) == len(j.Databases) {
		return
	}
	var keys []string
	others := false
	for ref := range j.database().Entries() {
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
		key = nearestEntry(file.Bib(j.dialect), offset)
	} else {
		key = j.nearestCitation(file, offset)
	}
	if key == "" {
		j.notice("%s has no entry to show.", file.Name())
		return
	}
	j.citeAlone(key)
}

// citeAlone cites one entry, after those with which the document sets the
// style's options, such as an @IEEEtranBSTCTL. They print nothing.
func (j *Job) citeAlone(key string) {
	j.alone = true
	for _, cited := range j.documentKeys() {
		if ref, ok := j.database().Entry(cited); ok && !strings.EqualFold(cited, key) {
			if kind := typeOf(ref); kind == "control" || strings.HasSuffix(kind, "bstctl") {
				j.Citations = append(j.Citations, cited)
			}
		}
	}
	j.Citations = append(j.Citations, key)
}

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
	key, least := "", file.Text.Len()+1
	for _, citation := range j.project.Citations {
		span := citation.Location.Span
		distance := max(span.Start-offset, offset-span.End, 0)
		if citation.Location.File == file && citation.Key != "*" && distance < least {
			key, least = citation.Key, distance
		}
	}
	return key
}
