package render

import (
	"regexp"
	"strconv"
	"strings"
	"sync"

	"bibls/syntax"
)

// A reader collects the entries of a .bbl.
type reader struct {
	*machine
	options  Options
	numbered bool // author-year labels show as numbers

	entries  []Entry
	total    int
	number   int  // the last one given as a label
	open     bool // glyphs belong to the last entry
	skimming bool // only keys and labels are wanted
	cited    map[string]*Entry
}

// numberedStyle matches the styles that write natbib's author-year labels for
// classes that number the list.
var numberedStyle = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)num|unsrt|^(acm-|apsrev|aapmrev|ieeetran|achemso|biochem|rsc|angew|aiaa|asme|model\d)`)
})

func newReader(bbl string, options Options, builtins map[string]*meaning) *reader {
	r := &reader{machine: newMachine(bbl, builtins), options: options, numbered: numberedStyle().MatchString(options.Style)}
	r.list = r
	return r
}

func (r *reader) readAll() {
	for start := 0; start < len(r.source); {
		end := nextItem(r.source, start+1)
		if r.options.Limit > 0 && r.total >= r.options.Limit {
			r.total++
		} else {
			complete := r.read(syntax.Span{Start: start, End: end})
			r.closeEntry(end, !complete)
		}
		start = end
	}
}

// nextItem returns the start of the next line that begins an entry, or the end.
func nextItem(bbl string, offset int) int {
	for {
		n := strings.IndexByte(bbl[offset-1:], '\n')
		if n < 0 {
			return len(bbl)
		}
		offset += n
		line := strings.TrimLeft(bbl[offset:], " \t")
		for _, item := range [...]string{`\bibitem`, `\harvarditem`} {
			if rest, ok := strings.CutPrefix(line, item); ok && rest != "" && strings.IndexByte("[{ %\n", rest[0]) >= 0 {
				return offset
			}
		}
		offset++
	}
}

// closeEntry gives the page to the open entry. Text outside entries is dropped.
func (r *reader) closeEntry(end int, cut bool) {
	runs := r.takeRuns()
	if r.open {
		entry := &r.entries[len(r.entries)-1]
		entry.Runs, entry.Cut = runs, cut
		entry.Source.End = max(end, entry.Source.Start)
	}
	r.open = false
}

func (m *machine) endList(t token) {
	if m.list != nil && !m.confined {
		m.list.closeEntry(int(t.start), false)
	}
}

func (m *machine) bibItem(t token) {
	label, labelled := m.optional()
	key := Printable(strings.TrimSpace(spell(m.argument())))
	r := m.list
	if r == nil || m.confined {
		return
	}
	m.endGroups(0)
	r.closeEntry(int(t.start), false)
	entry := Entry{Key: key, Source: syntax.Span{Start: int(t.start)}}
	if labelled {
		r.readLabel(&entry, label)
	}
	if !labelled || entry.author != "" && r.numbered {
		r.number++
		entry.Label = strconv.Itoa(r.number)
	}
	r.total++
	if r.open = r.options.Limit == 0 || r.total <= r.options.Limit; r.open {
		r.entries = append(r.entries, entry)
	}
	if r.skimming {
		m.offset, m.pending = m.limit, m.pending[:0]
	}
}

// authorYear matches natbib's label: short list, (year), full list.
var authorYear = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(.*?)\(([^()]*\d[^()]*|n\. ?d\.[^()]*|\[n\. ?d\.\][^()]*|[a-z?]*)\)`)
})

func (r *reader) readLabel(entry *Entry, label []token) {
	// jurabib's label is a row of groups, of which the first names the authors.
	first := groupLen(label)
	several := first > 0 && groupLen(label[first:]) > 0 && strings.Contains(spell(label[first:]), "}{{")
	if several {
		label = label[:first]
	}
	text := r.typeset(label)
	if parts := authorYear().FindStringSubmatch(text); parts != nil {
		entry.author, entry.year = strings.TrimSpace(parts[1]), parts[2]
	} else if several {
		entry.author = text
	} else {
		entry.Label = text
	}
	if entry.Label == "" && entry.author == "" {
		entry.author = entry.Key
	}
}

// typeset returns what the tokens print, on an empty page.
func (m *machine) typeset(tokens []token) string {
	m.beginGroup()
	m.confine(tokens, m.run)
	m.endGroups(0)
	return strings.ReplaceAll(plainText(m.takeRuns()), "\n", " ")
}

// cite is \@cite{form}[note][note]{keys}. The form is t for "Author (year)",
// p for "(Author, year)", a for the author, y for the year, and n for a bare label.
func (m *machine) cite(t token) {
	form := m.name()
	m.accept('*')
	before, _ := m.optional()
	after, two := m.optional()
	if !two {
		before, after = nil, before
	}
	var texts []string
	open, separator, shut := "", ", ", ""
	for key := range strings.SplitSeq(spell(m.argument()), ",") {
		entry := m.list.find(strings.TrimSpace(key))
		texts = append(texts, entry.citation(form))
		if form == "p" || form == "t" && entry.author == "" {
			open, shut = "[", "]"
			if entry.Label == "" {
				open, separator, shut = "(", "; ", ")"
			}
		}
	}
	m.push(characters(shut, t)...)
	if len(after) > 0 {
		m.push(append(characters(", ", t), after...)...)
	}
	m.push(characters(strings.Join(texts, separator), t)...)
	if len(before) > 0 {
		m.push(append(before, characters(" ", t)...)...)
	}
	m.push(characters(open, t)...)
}

func (e *Entry) citation(form string) string {
	switch {
	case e.author == "":
		return e.Label
	case form == "a":
		return e.author
	case form == "y":
		return e.year
	case form == "t" && e.Label != "":
		return e.author + " [" + e.Label + "]"
	case e.Label != "":
		return e.Label
	case e.year == "":
		return e.author
	case form == "t":
		return e.author + " (" + e.year + ")"
	default:
		return e.author + ", " + e.year
	}
}

// find returns the entry with a key. One that is not in the list has the key
// for its label. The first call skims the whole list, for citations that look ahead.
func (r *reader) find(key string) *Entry {
	if r == nil || r.skimming {
		return &Entry{Label: key}
	}
	if r.cited == nil {
		r.cited = skim(r.source, r.options.Style, r.builtins)
	}
	if entry, ok := r.cited[strings.ToLower(key)]; ok {
		return entry
	}
	return &Entry{Label: key}
}

// skim returns the entries of a .bbl without their text, by key in lower case.
func skim(bbl, style string, builtins map[string]*meaning) map[string]*Entry {
	r := newReader(bbl, Options{Style: style}, builtins)
	r.skimming = true
	r.readAll()
	byKey := make(map[string]*Entry, len(r.entries))
	for i := range r.entries {
		byKey[strings.ToLower(r.entries[i].Key)] = &r.entries[i]
	}
	return byKey
}
