package bibedit

import (
	"cmp"
	"strings"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/catalog"
	"bibls/internal/analysis/model/match"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/values"
	"bibls/internal/syntax/display"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// A candidate is a value for a field: a text, or the name of a string with that text.
type candidate struct {
	name, text  string
	score, uses int
	// month counts from 1 for a month's name. These come first in the month field, and last in others.
	month int
}

// compare orders candidates, the best first. Of two that match alike and are used as often, a string comes before a text.
func (s *valueSearch) compare(a, b candidate) int {
	isLate := func(p candidate) int { return oneIf((p.month > 0) != s.isMonth) }
	if order := cmp.Or(b.score-a.score, isLate(a)-isLate(b), a.month-b.month, b.uses-a.uses); order != 0 {
		return order // saves comparing the texts
	}
	return cmp.Or(oneIf(a.name == "")-oneIf(b.name == ""), strings.Compare(a.name, b.name), strings.Compare(a.text, b.text))
}

// A valueSearch gathers the best values for a field from the project.
type valueSearch struct {
	*cursor
	pool    catalog.Pool
	isMonth bool
	query   match.Query
	best    *match.Best[candidate]
	// stringUses counts the uses of each string in the fields of the pool.
	stringUses map[string]int
}

func (c *cursor) searchValues(field *bib.Field) *valueSearch {
	name := c.item.Slice(field.Name)
	if c.item.Kind != bib.Entry {
		name = ""
	}
	s := &valueSearch{
		cursor: c, pool: catalog.PoolOf(name, c.kindOf(c.item, field), c.project.Dialect),
		isMonth: scan.EqualFold(name, "month"), stringUses: map[string]int{},
	}
	s.best = match.NewBest(match.Limit, s.compare)
	return s
}

// findTexts searches the texts of the pool, except the field's other
// values, which are present, and a text that stands only at the cursor.
func (s *valueSearch) findTexts(atCursor string, present map[string]bool) {
	if s.item.Kind != bib.Entry {
		return
	}
	var found []candidate
	index := map[string]int{}
	for n, file := range s.project.Databases {
		s.pool.Read(s.Snapshot, file, s.project.Dialect, func(counts catalog.Counts) {
			for name, uses := range counts.Strings {
				s.stringUses[name] += uses
			}
			for text, value := range counts.Texts {
				score, ok := s.query.Score(value.Target)
				if !ok || present[text] || s.isMonth {
					continue
				}
				if i, seen := index[text]; seen {
					found[i].uses += value.Uses
					continue
				}
				if n < len(s.project.Databases)-1 { // no later file can repeat the texts of the last
					index[text] = len(found)
				}
				found = append(found, candidate{text: text, score: score, uses: value.Uses})
			}
		})
	}
	for _, p := range found {
		if p.text != atCursor || p.uses > 1 || s.item.Err != nil { // the texts of a broken entry are not counted
			s.best.Add(p)
		}
	}
}

// findStrings searches the strings in force by name and by text. With all unset,
// it takes only those that belong in this field.
func (s *valueSearch) findStrings(all bool) {
	db := s.db()
	here := s.ref()
	seen := map[string]bool{}
	offer := func(name string) {
		lower := scan.Lower(name)
		p := candidate{name: name, uses: s.stringUses[lower]}
		if month := values.MonthNumber(lower); month > 0 && values.MonthMacro(month) == lower {
			p.month = month
		}
		belongs := p.uses > 0 || p.month > 0 && s.isMonth
		if seen[lower] || !all && !belongs {
			return
		}
		seen[lower] = true
		def, inForce := db.String(lower, here)
		if score, ok := s.query.Score(stringTarget(name, def.Value)); ok && inForce {
			p.text = def.Value
			p.score = score
			s.best.Add(p)
		}
	}
	for def := range db.Strings() {
		offer(def.Name)
	}
	for name := range db.Macros() {
		offer(name)
	}
}

// completeBare completes a value, or a part after #, that has no delimiters.
func (c *cursor) completeBare(field *bib.Field, word syntax.Span) ide.Completions {
	typed := c.typed(word)
	if typed != "" && scan.IsDigit(typed[0]) {
		return ide.Completions{}
	}
	s := c.searchValues(field)
	s.query = match.NewQuery(typed)
	s.findTexts("", nil)
	s.findStrings(true)
	list := ide.Completions{Incomplete: true}
	layout := c.layout()
	for _, p := range s.best.Values {
		item := p.completion(c.inFile(word), typed)
		if p.name == "" {
			item.Text = layout.enclose(p.text)
		}
		list.Items = append(list.Items, item)
	}
	return list
}

// completeText completes inside braces or quotes. A string replaces the delimiters as well.
func (c *cursor) completeText(field *bib.Field, part bib.Part) ide.Completions {
	if isKeyField(c.item, field, c.tree.Dialect()) {
		return ide.Completions{}
	}
	s := c.searchValues(field)
	value, present := c.valueAt(part, s.pool)
	line := c.line()
	if value.Start < line.Start || c.item.Kind != bib.Entry {
		return ide.Completions{}
	}
	s.query = match.NewQuery(c.typed(value))
	s.findTexts(values.Squeeze(c.item.Slice(value)), present)
	value.End = min(value.End, line.End)
	onOneLine := part.Span.Start >= line.Start && part.Span.End <= line.End
	if onOneLine && isBlank(c.item.Text[part.Content().Start:value.Start]) && isBlank(c.item.Text[value.End:part.Content().End]) {
		s.findStrings(false)
	}
	list := ide.Completions{Incomplete: true}
	for _, p := range s.best.Values {
		replace := value
		if p.name != "" {
			replace = part.Span
		}
		item := p.completion(c.inFile(replace), c.typed(replace))
		if p.name == "" && part.Kind == bib.Quoted {
			item.Text = forQuotes(p.text)
		}
		list.Items = append(list.Items, item)
	}
	return list
}

// valueAt returns the span of the value being typed in a part, and the texts of its other values.
func (c *cursor) valueAt(part bib.Part, pool catalog.Pool) (value syntax.Span, present map[string]bool) {
	content := part.Content()
	// With a letter at the cursor, the list is cut as it will be once the user types on.
	const letter = "x"
	text := c.item.Text[content.Start:c.at] + letter + c.item.Text[c.at:content.End]
	value = syntax.Span{Start: c.at, End: c.at}
	present = map[string]bool{}
	for _, span := range pool.Split(text) {
		if span.Shift(content.Start).Touches(c.at) && span.End > c.at-content.Start {
			value = syntax.Span{Start: span.Start, End: span.End - len(letter)}.Shift(content.Start)
		} else {
			present[values.Squeeze(text[span.Start:span.End])] = true
		}
	}
	return value, present
}

func (p candidate) completion(replace syntax.Span, typed string) ide.Completion {
	plain := render.Plain(shortened(p.text))
	if p.name != "" {
		filter := match.Filter(typed, p.name+" "+plain)
		return ide.Completion{Label: p.name, Kind: ide.KindString, Detail: plain, Replace: replace, Filter: filter}
	}
	uses := display.Count(p.uses, "use")
	return ide.Completion{Label: p.text, Kind: ide.KindText, Detail: uses, Replace: replace, Filter: match.Filter(typed, plain)}
}

// stringTarget prepares a string for a search by its name and its text.
func stringTarget(name, text string) match.Target { return match.NewTarget(name, shortened(text), "") }

// shortened cuts a text to what a list can show.
func shortened(text string) string { return cutAt(text, 200) }

func cutAt(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	return strings.ToValidUTF8(text[:limit], "") + "…"
}
