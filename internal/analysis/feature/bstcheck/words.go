package bstcheck

import (
	"slices"
	"strings"

	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/infer"
	"bibls/internal/syntax/display"
	"bibls/internal/vm/builtin"
	"bibls/syntax"
	"bibls/syntax/bst"
)

// head returns the span of a token, or of a block's opening brace.
func head(n *bstscope.Node) syntax.Span {
	if n.Kind == bst.Block {
		return syntax.Span{Start: n.Span.Start, End: min(n.Span.Start+1, n.Span.End)}
	}
	return n.Span
}

// code sets off a piece of the style in a message, and shortens a long one.
func code(text string) string {
	const longest = 48
	if len(text) > longest {
		text = text[:longest] + "…"
	}
	return "`" + strings.ToValidUTF8(text, "") + "`"
}

// plural counts things, as in "no value", "one value" and "2 values".
func plural(n int, noun string) string {
	switch n {
	case 0:
		return "no " + noun
	case 1:
		return "one " + noun
	}
	return display.Count(n, noun)
}

// article puts "a" or "an" before a noun.
func article(noun string) string {
	if strings.IndexAny(strings.TrimPrefix(noun, "@"), "aeiou") == 0 {
		return "an " + noun
	}
	return "a " + noun
}

// list joins words as in "a, b and c", and cuts a long list short.
func list(words []string, conjunction string) string {
	const most = 5
	if len(words) > most {
		kept := slices.Clone(words[:most-1])
		words = append(kept, plural(len(words)-len(kept), "other"))
	}
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " " + conjunction + " " + words[len(words)-1]
}

// typeWords names a set of types, as in "an integer or a string".
func typeWords(t builtin.Type) string {
	var words []string
	if t&builtin.Integer != 0 {
		words = append(words, "an integer")
	}
	if t&builtin.String != 0 {
		words = append(words, "a string")
	} else if t&builtin.Absent != 0 {
		words = append(words, "a missing field")
	}
	if t&builtin.Quoted != 0 {
		words = append(words, "a function literal")
	}
	return list(words, "or")
}

// valueWords describes a value, as in "the integer `#1`" or "a string from `purify$`".
func valueWords(v infer.Value) string {
	hasOneType := v.Type == builtin.Integer || v.Type == builtin.Quoted || v.Type&^builtin.Field == 0
	switch n := v.Origin; {
	case n == nil || v.Mixed || !hasOneType:
		return typeWords(v.Type)
	case n.Kind == bst.Block:
		return "a block"
	case n.Kind == bst.Integer:
		return "the integer " + code(v.Label())
	case n.Kind == bst.String:
		return "the string " + code(v.Label())
	case n.Kind == bst.Quoted && v.Type == builtin.Quoted:
		return "the quoted name " + code(v.Label())
	case v.Label() != "":
		return "the " + n.Symbol.Kind.String() + " " + code(n.Text)
	default:
		return typeWords(v.Type) + " from " + code(n.Text)
	}
}

// functionWords names a function, and says so if it is an entry type.
func functionWords(function *bstscope.Symbol) string {
	if function.EntryType {
		return "the entry type " + code(function.Name)
	}
	return code(function.Name)
}

// positionWords says where an operand lies.
func positionWords(position int) string {
	switch position {
	case infer.ResultOfTest:
		return "from its first block"
	case 0:
		return "on top of the stack"
	case 1:
		return "second from the top"
	case 2:
		return "third from the top"
	}
	return plural(position, "place") + " under the top"
}

// moreOrFewer words a difference in depth, as in "one value more".
func moreOrFewer(n int) string {
	if n < 0 {
		return plural(-n, "value") + " fewer"
	}
	return plural(n, "value") + " more"
}
