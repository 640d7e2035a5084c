package catalog

import (
	"slices"
	"strings"
	"sync"

	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/match"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/values"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/scan"
	"bibls/internal/vm/bibtext"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// A Pool is a set of fields that draw on the same values, as author and editor do.
type Pool struct {
	fields []string
	// split cuts a list into its values. It is nil for a field with one value.
	split func(text string) []syntax.Span
	// unique is set where texts seldom recur, so that only strings are counted.
	unique bool
}

// sharedPools are the fields that are other names for one another.
var sharedPools = [][]string{
	{"journal", "journaltitle"},
	{"address", "location", "origlocation", "venue"},
	{"publisher", "origpublisher"},
	{"institution", "school", "organization"},
	{"booktitle", "maintitle", "eventtitle"},
	{"keywords", "keyword"},
}

// uniqueFields hold a text that is seldom worth offering for another entry.
var uniqueFields = strings.Fields(`title subtitle titleaddon shorttitle abstract annote annotation note addendum
	year volume number issue chapter day comment comments remark review contents key label shorthand sortkey
	sorttitle isbn mrnumber numpages articleno bibdate timestamp`)

var nameFields = sync.OnceValue(func() []string {
	var fields []string
	for _, field := range slices.Concat(schema.Biblatex().Fields(), schema.Customary().Fields()) {
		if field.Kind == schema.Names {
			fields = append(fields, field.Name)
		}
	}
	return fields
})

// PoolOf returns the pool of a field of that kind.
func PoolOf(field string, kind schema.Kind, dialect bib.Dialect) Pool {
	field = scan.Lower(field)
	pool := Pool{fields: []string{field}}
	for _, shared := range append(slices.Clip(sharedPools), nameFields()) {
		if slices.Contains(shared, field) {
			pool.fields = shared
		}
	}
	switch {
	case kind == schema.Names || kind == schema.List && dialect == bib.Biblatex:
		pool.split = bibtext.SplitNames
	case pool.fields[0] == "keywords" || field == "groups":
		pool.split = SplitAtCommas
	case kind == schema.Text || kind == schema.List || kind == schema.Data:
		pool.unique = slices.Contains(uniqueFields, field)
	default:
		pool.unique = true
	}
	return pool
}

// Split returns the spans of the values in a field's text, without the blanks around them.
func (p Pool) Split(text string) []syntax.Span {
	spans := []syntax.Span{{End: len(text)}}
	if p.split != nil {
		spans = p.split(text)
	}
	return trimmed(text, spans)
}

// SplitAtCommas returns the spans of the pieces of a list, without the blanks around them.
func SplitAtCommas(text string) []syntax.Span {
	var spans []syntax.Span
	start := 0
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '{':
			i = values.GroupEnd(text, i) - 1
		case ',':
			spans = append(spans, syntax.Span{Start: start, End: i})
			start = i + 1
		}
	}
	return trimmed(text, append(spans, syntax.Span{Start: start, End: len(text)}))
}

// trimmed narrows spans to leave out white space, and drops the empty ones.
func trimmed(text string, spans []syntax.Span) []syntax.Span {
	kept := spans[:0]
	for _, span := range spans {
		if piece, inner := values.Trim(text[span.Start:span.End]); piece != "" {
			kept = append(kept, inner.Shift(span.Start))
		}
	}
	return kept
}

// A Value is a text that stands in the fields of a pool.
type Value struct {
	Target match.Target
	Uses   int
}

// Counts says what one file has in the fields of a pool.
type Counts struct {
	// Texts are by their TeX text, with white space folded.
	Texts map[string]*Value
	// Strings has the number of uses by lower-case name.
	Strings map[string]int
}

// cachedCounts holds the counts for the version of the file that was read last.
type cachedCounts struct {
	sync.Mutex
	Counts
	tree *bib.File
}

// maxValueBytes keeps paragraphs out of the counts.
const maxValueBytes = 400

// Read calls use with a file's counts, which it must not keep.
func (p Pool) Read(snapshot *workspace.Snapshot, file *source.File, dialect bib.Dialect, use func(Counts)) {
	id := dialect.String() + " " + p.fields[0]
	if p.split != nil {
		id += " list" // a style may read a field as names that others do not
	}
	cache := workspace.Memo[cachedCounts](snapshot, file.Path, id)
	cache.Lock()
	defer cache.Unlock()
	tree := file.Bib(dialect)
	old := cache.tree
	cache.tree = nil // so that a panic below leaves nothing half done
	if old == nil {
		cache.Counts = Counts{map[string]*Value{}, map[string]int{}}
	}
	for item, delta := range database.Differences(old, tree) {
		p.count(cache.Counts, item, delta)
	}
	cache.tree = tree
	use(cache.Counts)
}

// count adds an item's values, or takes them away. A broken item may hold half-typed ones, and does not count.
func (p Pool) count(counts Counts, item *bib.Item, delta int) {
	if item.Kind != bib.Entry || item.Err != nil {
		return
	}
	for _, field := range item.Fields {
		name := item.Slice(field.Name)
		if !slices.ContainsFunc(p.fields, func(own string) bool { return scan.EqualFold(own, name) }) {
			continue
		}
		for _, part := range field.Value {
			text := item.Slice(part.Content())
			switch {
			case part.Kind == bib.Macro:
				counts.countString(scan.Lower(text), delta)
			case !p.unique && len(field.Value) == 1:
				for _, span := range p.Split(text) {
					counts.countText(text[span.Start:span.End], delta)
				}
			}
		}
	}
}

func (c Counts) countString(name string, delta int) {
	c.Strings[name] += delta
	if c.Strings[name] == 0 {
		delete(c.Strings, name)
	}
}

func (c Counts) countText(text string, delta int) {
	if len(text) > maxValueBytes {
		return
	}
	if strings.ContainsAny(text, "\t\r\n") || strings.Contains(text, "  ") { // Squeeze allocates, and few texts need it
		text = values.Squeeze(text)
	}
	value := c.Texts[text]
	if value == nil {
		value = &Value{Target: match.NewTarget(text, "", "")}
		c.Texts[strings.Clone(text)] = value // a slice would keep an old version of the item in memory
	}
	value.Uses += delta
	if value.Uses == 0 {
		delete(c.Texts, text)
	}
}
