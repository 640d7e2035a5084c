package render

import (
	"regexp"
	"strconv"
	"strings"
	"sync"

	"bibls/internal/syntax/display"
	"bibls/syntax"
)

// A reader collects the entries of a .bbl.
type reader struct {
	*machine
	options Options
	citing  *citeStyle

	entries    []Entry
	total      int
	number     int              // the last one given as a label
	open       bool             // what is printed belongs to the last entry
	labelsOnly bool             // only keys and labels are wanted
	cited      map[string]Entry // what readLabels returns, once a citation needs it
}

func newReader(bbl string, options Options, builtins map[string]*meaning) *reader {
	r := &reader{machine: newMachine(bbl, builtins), options: options, citing: citeStyleOf(options.Setting, builtins)}
	r.list = r
	if options.Setting.LaTeX != nil {
		r.vocabulary = newVocabulary(options.Setting, builtins, false)
		r.takeLanguages(options.Setting)
	}
	return r
}

// readAll reads the preamble and then each entry on its own. Entries past the limit are only counted.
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
		for _, item := range [...]string{`\bibitem`, `\harvarditem`, `\bib`} {
			if rest, ok := strings.CutPrefix(line, item); ok && rest != "" && strings.IndexByte("[{ %\n", rest[0]) >= 0 {
				return offset
			}
		}
		offset++
	}
}

// closeEntry moves what has been printed to the open entry. Text outside entries is dropped.
func (r *reader) closeEntry(end int, cut bool) {
	runs := r.takeRuns()
	if r.open {
		entry := &r.entries[len(r.entries)-1]
		entry.Runs = runs
		entry.Cut = cut
		entry.Source.End = max(end, entry.Source.Start)
	}
	r.open = false
}

func (m *machine) endList(t token) {
	if m.list != nil && !m.isolated {
		m.list.closeEntry(int(t.start), false)
	}
}

func (m *machine) bibItem(t token) {
	label, labelled := m.optional()
	key := display.Printable(strings.TrimSpace(spell(m.argument())))
	r := m.list
	if r == nil || m.isolated {
		return
	}
	m.endGroups(0)
	r.closeEntry(int(t.start), false)
	entry := Entry{Key: key, Source: syntax.Span{Start: int(t.start)}, citing: r.citing}
	r.total++
	text := ""
	if labelled {
		text = r.readLabel(&entry, label)
	}
	m.checkLabel(text, t)
	if !labelled || entry.author != "" && r.citing.isNumbered() {
		r.number++
		entry.Label = strconv.Itoa(r.number)
	}
	r.open = r.options.Limit == 0 || r.total <= r.options.Limit
	if r.open {
		r.entries = append(r.entries, entry)
	}
	if r.labelsOnly { // skip the entry's text
		m.lexer.Offset = len(m.lexer.Source)
		m.pending = m.pending[:0]
	}
}

// authorYear matches natbib's label: short list, (year), full list.
var authorYear = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(.*?)\(([^()]*\d[^()]*|n\. ?d\.[^()]*|\[n\. ?d\.\][^()]*|[a-z?]*)\)`)
})

// readLabel sets either the entry's label, or its author and year. It returns all that the label prints.
func (r *reader) readLabel(entry *Entry, label []token) string {
	// jurabib's label is a row of groups, of which the first names the authors.
	first := groupLen(label)
	isJurabib := first > 0 && groupLen(label[first:]) > 0 && strings.Contains(spell(label[first:]), "}{{")
	if isJurabib {
		label = label[:first]
	}
	text := r.typeset(label)
	if parts := authorYear().FindStringSubmatch(text); parts != nil {
		entry.author, entry.year = strings.TrimSpace(parts[1]), parts[2]
	} else if author, year, ok := strings.Cut(text, ", "); ok && r.citing != nil { // natbib also reads apalike's labels
		entry.author, entry.year = author, year
	} else if isJurabib {
		entry.author = text
	} else {
		entry.Label = text
	}
	if entry.Label == "" && entry.author == "" {
		entry.author = entry.Key
	}
	return text
}

// typeset returns what the tokens print. The output must be empty before.
func (m *machine) typeset(tokens []token) string {
	m.beginGroup()
	m.withInput(tokens, m.run)
	m.endGroups(0)
	return strings.ReplaceAll(plainText(m.takeRuns()), "\n", " ")
}

// beginEnvironment opens a group, unless the environment is the list itself:
// groups end with each entry, and the list's definitions must last.
func (m *machine) beginEnvironment(t token) {
	name := m.name()
	if strings.HasSuffix(name, "thebibliography") {
		m.checkEnvironment(name, t)
		m.optional()
		m.argument()
		return
	}
	if m.list == nil || m.list.total > 0 {
		m.beginGroup()
	}
	if !m.checkEnvironment(name, t) {
		m.within = t.place()
	}
	m.push(namedCommand(name, t))
}

func (m *machine) endEnvironment(t token) {
	name := m.name()
	if strings.HasSuffix(name, "thebibliography") {
		m.endList(t)
		return
	}
	m.push(namedCommand("end"+name, t), closeBrace)
}
