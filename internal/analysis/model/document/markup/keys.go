package markup

import (
	"fmt"
	"slices"

	"bibls/internal/analysis/model/document"
	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/pandoc"
	"bibls/internal/syntax/typst"
	"bibls/syntax"
)

// A keyIndex holds the keys of each file, the empty ones too.
type keyIndex map[*source.File][]groupedKey

type groupedKey struct {
	document.Citation
	group int
}

func (index keyIndex) ListAt(file *source.File, offset int) (list document.KeyList, ok bool) {
	keys := index[file]
	i := slices.IndexFunc(keys, func(key groupedKey) bool { return !key.Indirect && key.Location.Span.Touches(offset) })
	if i < 0 {
		return list, false
	}
	for _, key := range keys {
		if key.group == keys[i].group {
			list.Keys = append(list.Keys, key.Citation)
		}
	}
	return list, true
}

func (keyIndex) Mentions() []document.Citation { return nil }

// Spell returns the text that cites a key in place of the one at a location. In other languages that is the key itself.
func Spell(at source.Location, key string) (string, error) {
	before := at.File.Text.Slice(syntax.Span{Start: max(at.Span.Start-1, 0), End: at.Span.Start})
	switch {
	case at.File.Kind == source.Typst && before != `"` && typst.KeyLength(key) < len(key):
		return "", fmt.Errorf("at %s, Typst can cite `%s` only as `#cite(label(%q))`", at.FileLine(), key, key)
	case (at.File.Kind == source.Markdown || at.File.Kind == source.Metadata) && before == "@" && pandoc.KeyLength(key) < len(key):
		return "{" + key + "}", nil
	}
	return key, nil
}
