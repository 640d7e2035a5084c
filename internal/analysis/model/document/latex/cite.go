package latex

import (
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/model/source"
	"bibls/internal/syntax/tex"
	"bibls/syntax"
)

func init() {
	for name, form := range tex.CiteCommands {
		command(name, cites, func(r *reader, _ token) { r.cite(form, "") })
	}
	command("@citex citation", cites, func(r *reader, _ token) { r.cite(tex.CiteForm{}, "") })
	command("defcitealias shortcites", cites, func(r *reader, _ token) { r.recordKeys(mentionFact, "", r.keyList()) })
	command("bibitem", cites, func(r *reader, _ token) {
		r.optional()
		r.record(fact{kind: itemFact, names: []name{nameOf(r.expanded(r.argument()))}})
	})
	command("bibls@cite", cites, func(r *reader, _ token) { r.cite(tex.CiteForm{}, r.text()) })
	environment("displaycquote", cites, func(r *reader, _ string) { r.cite(tex.CiteForm{}, "") })
}

// cite reads the arguments of a citation command.
func (r *reader) cite(form tex.CiteForm, family string) {
	if form.Multiple {
		r.accept('*')
		r.enclosed('(', ')')
		r.enclosed('(', ')')
	}
	for again := true; again; again = form.Multiple {
		for range form.Leading {
			r.skipNotes()
			if r.peek().category == tex.BeginGroup {
				r.argument()
			}
		}
		r.skipNotes()
		if r.peek().category != tex.BeginGroup {
			return
		}
		list := r.keyList()
		if form.MayNameField && slices.Contains(tex.JurabibFields, spell(list)) {
			list = r.keyList()
		}
		r.recordKeys(citeFact, family, list)
	}
}

// skipNotes moves past stars, and past notes, which may cite in their turn.
func (r *reader) skipNotes() {
	for r.budget >= 0 {
		r.accept('*')
		note, ok := r.enclosed('<', '>')
		if !ok {
			note, ok = r.optional()
		}
		if !ok {
			return
		}
		r.run(note)
	}
}

// keyList reads a list of keys. A new paragraph or another citation shows that its closing brace is missing.
func (r *reader) keyList() []token {
	if r.peek().category != tex.BeginGroup || r.lexer() == nil || r.input.file == nil {
		return r.argument()
	}
	open := r.next()
	start := *r.lexer()
	list := r.restOfGroup(open)
	if slices.ContainsFunc(list, func(t token) bool { return t.isCommand("par") || directEffects(r.meaningOf(t))&cites != 0 }) {
		r.input.lexer = start
		return r.halfTypedList(&r.input.lexer)
	}
	return list
}

func (r *reader) recordKeys(kind factKind, family string, list []token) {
	guesses := r.guesses
	f := fact{kind: kind, text: family, lists: placesOf(list)}
	for _, item := range items(r.expanded(list)) {
		key := nameOf(withoutMergeMarks(unbraced(item)))
		switch {
		case !key.unresolved && key.text != "":
			f.names = append(f.names, key)
		case key.unresolved && key.at.File != nil && !strings.Contains(key.text, "#"):
			message := fmt.Sprintf("cannot work out which key `%s` is", key.text)
			r.record(fact{kind: unreadFact, site: key.at, text: message, hides: true})
		}
	}
	f.uncertain = r.guesses != guesses
	r.record(f)
}

// withoutMergeMarks strips what natbib's merge option and mciteplus allow before a key, as in *[see]key.
func withoutMergeMarks(key []token) []token {
	rest := key
	if len(rest) > 0 && rest[0].is('*') {
		rest = rest[1:]
	}
	for len(rest) > 0 && rest[0].is('[') {
		_, rest, _ = cut(rest, ']')
	}
	if len(rest) == 0 {
		return key
	}
	return rest
}

// placesOf returns the stretches of the sources in which a list is written, with the blanks around them.
func placesOf(list []token) []source.Location {
	var places []source.Location
	for _, t := range list {
		if t.file == nil {
			continue
		}
		text := t.file.Contents()
		end := len(text) - len(strings.TrimLeft(text[t.end:], " \t\r\n"))
		if t.category == tex.Ignored {
			end = int(t.end)
		}
		last := len(places) - 1
		if last >= 0 && places[last].File == t.file && places[last].Span.Touches(int(t.start)) {
			places[last].Span.End = max(places[last].Span.End, end)
		} else {
			places = append(places, source.Location{File: t.file, Span: syntax.Span{Start: int(t.start), End: end}})
		}
	}
	return places
}

// citeAsWritten notes the citations in the text that a package's macro has
// read. It may have kept them for later, as \title does, or have been misread.
func (r *reader) citeAsWritten() {
	if !r.stretch.watched || r.input.file == nil {
		return
	}
	start, end := int(r.stretch.start), r.input.lexer.Offset
	text := r.input.file.Contents()[min(start, end):end]
	if !strings.Contains(text, "cite") {
		return
	}
	for _, written := range tex.Parse(text).Facts {
		if written.Kind != tex.Cite {
			continue
		}
		names := namesOf(written.Names, r.input.file)
		for i := range names {
			names[i].at.Span.Start += start
			names[i].at.Span.End += start
		}
		r.record(fact{kind: seenCiteFact, names: names, uncertain: !r.stretch.kept})
	}
}
