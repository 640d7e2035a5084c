package latex

import (
	"cmp"
	"slices"
	"sync"

	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/tex"
)

// A keyIndex knows the lists of keys that the reader has met. For the rest of the
// text, such as a branch that is switched off, it falls back on the usual commands.
type keyIndex struct {
	document *document.Document
	lists    []keyList

	once     sync.Once
	mentions []document.Citation
}

// A keyList is a citation, with the list that it goes to. That is nil for a mere mention.
type keyList struct {
	*fact
	list *list
}

func (k *keyIndex) add(f *fact, l *list) { k.lists = append(k.lists, keyList{f, l}) }

func citations(names []name) []document.Citation {
	var keys []document.Citation
	for _, n := range names {
		if n.at.File != nil {
			keys = append(keys, document.Citation{Key: n.text, Location: n.at})
		}
	}
	return keys
}

func (k *keyIndex) ListAt(file *source.File, offset int) (document.KeyList, bool) {
	isHere := func(place source.Location) bool { return place.File == file && place.Span.Touches(offset) }
	for _, met := range k.lists {
		if !slices.ContainsFunc(met.lists, isHere) {
			continue
		}
		found := document.KeyList{Keys: citations(met.names)}
		if met.list != nil {
			if target := &cmp.Or(met.list.mergedInto, met.list).Bibliography; slices.Contains(k.document.Bibliographies, target) {
				found.Bibliography = target
			}
		}
		return found, true
	}
	if _, written := file.TeX().KeyAt(offset); written != nil {
		return document.KeyList{Keys: citations(namesOf(written.Names, file))}, true
	}
	return document.KeyList{}, false
}

func (k *keyIndex) Mentions() []document.Citation {
	k.once.Do(func() {
		seen := map[source.Location]bool{}
		for _, bibliography := range k.document.Bibliographies {
			for _, citation := range bibliography.Citations {
				seen[citation.Location] = true
			}
		}
		add := func(names []name) {
			for _, key := range citations(names) {
				if !seen[key.Location] && slices.Contains(k.document.Sources, key.Location.File) {
					seen[key.Location] = true
					k.mentions = append(k.mentions, key)
				}
			}
		}
		for _, met := range k.lists {
			add(met.names)
		}
		for _, file := range k.document.Sources {
			for _, written := range file.TeX().Facts {
				if written.Kind == tex.Cite || written.Kind == tex.Mention {
					add(namesOf(written.Names, file))
				}
			}
		}
	})
	return k.mentions
}
