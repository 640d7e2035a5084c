package bibedit

import (
	"fmt"
	"slices"
	"strings"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

// A command is a word after @ that starts no entry.
type command struct{ name, snippet, doc string }

var commands = []command{
	{"string", `{${1:name} = {$2\}\}$0`,
		"Gives a name to a text. Later fields use the name without braces or quotes, and `#` joins it to other text."},
	{"preamble", `{"$1"\}$0`, "TeX code, such as macro definitions, that most styles put before the list of references."},
	{"comment", `{$1\}$0`,
		"A remark. Biber skips the group that follows. BibTeX skips only this word, so an entry inside the braces is still read."},
}

// completeType completes the word after an @. Where no body follows, it inserts one.
func (c *cursor) completeType() ide.Completions {
	if c.start > 0 {
		// An @ in the middle of a word is a mail address.
		if before := c.File.Text.Slice(syntax.Span{Start: c.start - 1, End: c.start}); scan.IsIdentifier(before[0]) {
			return ide.Completions{}
		}
	}
	word := syntax.Span{Start: 1, End: c.word().End}
	rest := strings.TrimLeft(c.item.Text[word.End:], " \t")
	items := c.types(c.inFile(word))
	if strings.HasPrefix(rest, "{") || strings.HasPrefix(rest, "(") {
		for i := range items {
			items[i].Snippet = ""
		}
	}
	return ide.Completions{Items: items}
}

// completeNewItem offers whole entries on a line that is empty, or holds only the start of a type.
func (c *cursor) completeNewItem() ide.Completions {
	line := c.File.Text.Line(c.File.Text.LineAt(c.Offset()))
	word := c.word()
	if strings.Trim(c.File.Text.Slice(line), " \t") != c.item.Slice(word) {
		return ide.Completions{}
	}
	items := slices.DeleteFunc(c.types(c.inFile(word)), func(item ide.Completion) bool {
		return !hasPrefixInAnyCase(item.Label, c.typed(word))
	})
	for i := range items {
		items[i].Text = "@" + items[i].Text
		items[i].Snippet = "@" + items[i].Snippet
	}
	return ide.Completions{Items: items}
}

// types returns a completion for each entry type and each command, without the @.
func (c *cursor) types(replace syntax.Span) []ide.Completion {
	layout := c.layout()
	known := c.schema()
	var items []ide.Completion
	for _, typ := range known.Types() {
		name := upperIf(layout.upperTypes, typ.Name)
		items = append(items, ide.Completion{
			Label: typ.Name, Kind: ide.KindType, Detail: listRequirements(typ.Required), Doc: describeType(known, typ), Replace: replace,
			Text: name, Snippet: ide.EscapeSnippet(name) + layout.body(typ, c.File.LineEnd()),
		})
	}
	for _, command := range commands {
		name := upperIf(layout.upperTypes, command.name)
		items = append(items, ide.Completion{
			Label: command.name, Kind: ide.KindKeyword, Doc: ide.Doc{}.Prose(command.doc), Replace: replace,
			Text: name, Snippet: name + command.snippet,
		})
	}
	return items
}

// keyPlaceholder stands for the key of a new entry. The editors' clients ask for proposals when a snippet selects it.
const keyPlaceholder = "key"

// usualFields is how many optional fields stand in the snippet of a type that requires none.
const usualFields = 3

// body returns the snippet for an entry's key and required fields. Alternatives are a choice.
// The key comes last, since the keys that are proposed for it are made from the fields.
func (l layout) body(typ *schema.Type, lineEnd string) string {
	wanted := typ.Required
	if len(wanted) == 0 {
		for _, name := range typ.Optional[:min(len(typ.Optional), usualFields)] {
			wanted = append(slices.Clip(wanted), schema.Requirement{name})
		}
	}
	for _, fields := range wanted {
		l = l.widenedFor(fields[0])
	}
	snippet := ""
	stop := 1 // the number of the next tab stop
	for _, fields := range wanted {
		name := ide.EscapeSnippet(upperIf(l.upperFields, fields[0]))
		if choices := strings.Join(fields, ","); len(fields) > 1 && !strings.ContainsAny(choices, `|\$`) {
			name = fmt.Sprintf("${%d|%s|}", stop, upperIf(l.upperFields, choices))
			stop++
		}
		opener, closer := l.delimiters(fields[0])
		snippet += fmt.Sprintf("%s%s%s%s$%d%s,%s", l.indent, name, l.equals(fields[0]), opener, stop, ide.EscapeSnippet(closer), lineEnd)
		stop++
	}
	return fmt.Sprintf(`{${%d:%s},%s%s\}$0`, stop, keyPlaceholder, lineEnd, snippet)
}

// listRequirements returns a text such as "author or editor, title".
func listRequirements(requirements []schema.Requirement) string {
	all := make([]string, len(requirements))
	for i, requirement := range requirements {
		all[i] = strings.Join(requirement, " or ")
	}
	return strings.Join(all, ", ")
}
