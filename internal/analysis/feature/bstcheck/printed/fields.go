package printed

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/syntax/tex"
	"bibls/internal/vm/bibtext"
	"bibls/internal/vm/builtin"
	"bibls/syntax/bst"
)

// A use is what one token of the style has printed of a field.
type use struct {
	first token
	// words are in lower case, and have only letters and digits.
	words []string
	plain bool // if it stands outside all arguments
}

// uses returns the uses of each field in an entry's text, and the fields in their order there.
func (e *entry) uses() (fields []string, byField map[string][]*use) {
	byField = map[string][]*use{}
	for i := 0; i < len(e.text); i++ {
		t := e.text[i]
		if !t.isOfField() || !isAlphanumeric(t.Char) {
			continue
		}
		word := []rune{t.Char}
		for i+1 < len(e.text) && e.text[i+1].origin == t.origin && isAlphanumeric(e.text[i+1].Char) {
			i++
			word = append(word, e.text[i].Char)
		}
		field := t.origin.Field
		if byField[field] == nil {
			fields = append(fields, field)
		}
		at := slices.IndexFunc(byField[field], func(u *use) bool { return u.first.origin == t.origin })
		if at < 0 {
			at = len(byField[field])
			byField[field] = append(byField[field], &use{first: t, plain: !t.inArgument})
		}
		byField[field][at].words = append(byField[field][at].words, strings.ToLower(string(word)))
	}
	return fields, byField
}

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

func wordsOf(value string) []string {
	return strings.FieldsFunc(strings.ToLower(value), func(r rune) bool { return !isAlphanumeric(r) })
}

// mangledFields compares what is printed of each field with its value.
func (o *Output) mangledFields(e *entry) (faults []Fault) {
	fields, byField := e.uses()
	for _, field := range fields {
		value, uses := e.Fields[field], byField[field]
		if value == "" || strings.Contains(value, `\`) {
			continue
		}
		add := func(u *use, group, format string, args ...any) {
			fault := o.fault(e, u.first, fmt.Sprintf(format, args...))
			fault.Group = group
			faults = append(faults, fault)
		}
		var words []string
		for _, u := range uses {
			words = append(words, u.words...)
		}
		// Author-year styles repeat the year, and a field that stands in for the author.
		isHeading := field == fields[0] && len(fields) > 1 || field == "year"
		if again := repetition(uses, value); again != nil && !isHeading {
			add(again, "", "`%s` is printed a second time from here", field)
		}
		if losesLastLetter(words, value) {
			add(uses[0], "", "`%s` is printed without its last character", field)
		}
		if von := lostVon(words, value); von != "" {
			add(uses[0], "von", "the names of `%s` are printed without their von part, such as `%s`; the format needs `{vv~}`", field, von)
		}
		hasOthers := strings.HasSuffix(value, " and others") && slices.Contains(words, "others") && !slices.Contains(words, "and")
		if hasOthers && (e.isItem || uses[0].plain) { // else a package such as amsrefs may see to it
			add(uses[0], "others", "`others` in `%s` is printed as if it were a name; test for it, and write \"et~al.\"", field)
		}
	}
	return faults
}

// repetition returns the second use that prints all of a value in running text, or nil.
func repetition(uses []*use, value string) *use {
	whole := slices.Sorted(slices.Values(wordsOf(value)))
	seen := false
	for _, u := range uses {
		if u.plain && slices.Equal(slices.Sorted(slices.Values(u.words)), whole) {
			if seen {
				return u
			}
			seen = true
		}
	}
	return nil
}

// losesLastLetter reports whether words are a value but for its end. To drop the letter of "1998a" is no loss.
func losesLastLetter(words []string, value string) bool {
	const shortest = 4 // less may be an abbreviation
	whole := []rune(strings.Join(wordsOf(value), ""))
	last := len(whole) - 1
	return len(whole) >= shortest && unicode.IsDigit(whole[last]) == unicode.IsDigit(whole[last-1]) &&
		strings.Join(words, "") == string(whole[:last])
}

// lostVon returns a von part that is not among the words although its surname is, or "".
func lostVon(words []string, value string) string {
	for _, span := range bibtext.SplitNames(value) {
		name := bibtext.ParseName(value[span.Start:span.End])
		von, last := wordsOf(name.PartText(bibtext.Von)), wordsOf(name.PartText(bibtext.Last))
		if len(von) == 0 || len(last) == 0 || !slices.Contains(words, last[0]) {
			continue
		}
		// Initials may be run together, as in "Brook Tv".
		isVon := func(word string) bool {
			return strings.Contains(word, von[0]) || len(word) <= 2 && strings.Contains(word, von[0][:1])
		}
		if !slices.ContainsFunc(words, isVon) {
			return name.PartText(bibtext.Von)
		}
	}
	return ""
}

// sharedLabel finds the entry at an index to have the label of the one before it.
// A style that numbers its entries may write labels for natbib that are never shown.
// So a label with natbib's markup counts only if the style sorts, and makes letters to tell labels apart.
func (o *Output) sharedLabel(index int) []Fault {
	if index == 0 {
		return nil
	}
	before, e := o.entries[index-1], o.entries[index]
	same := slices.EqualFunc(before.label, e.label, func(a, b token) bool { return a.Char == b.Char && a.Name == b.Name })
	if !same || before.Failed || before.Incomplete || !slices.ContainsFunc(e.label, token.isOfField) || !e.label[0].isOfStyle() {
		return nil
	}
	hasMarkup := slices.ContainsFunc(e.label, func(t token) bool { return t.is('(') || t.Category == tex.Command })
	if hasMarkup && !sortsAndMakesLetters(o.scope) {
		return nil
	}
	return []Fault{o.fault(e, e.label[0], "two entries get the same label here, so their citations look alike")}
}

func sortsAndMakesLetters(scope *bstscope.Scope) bool {
	sorts := false
	for _, item := range scope.File.All() {
		sorts = sorts || item.Kind == bst.Sort
	}
	return sorts && len(scope.Lookup(builtin.Functions[builtin.IntToChr].Name).Uses) > 0
}
