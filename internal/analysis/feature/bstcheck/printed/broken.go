package printed

import (
	"fmt"
	"slices"

	"bibls/internal/syntax/lazy"
	"bibls/internal/syntax/tex"
	"bibls/internal/vm"
)

// Broken returns the faults that LaTeX stops on or misreads.
func (o *Output) Broken() (faults []Fault) {
	if o.frame.Failed {
		return nil
	}
	sound := slices.DeleteFunc(slices.Clone(o.entries), func(e *entry) bool { return e.Failed })
	all := slices.Concat(o.entries, []*entry{o.frame})
	sound = append(sound, o.frame)
	// A style may open a group in one entry and close it in another.
	unbalanced := totalSurplus(all) != 0 && totalSurplus(sound) != 0
	for _, e := range sound {
		switch {
		case surplus(e.tokens) != 0 && unbalanced:
			faults = append(faults, o.strayBrace(e)...)
		case surplus(e.tokens) == 0 && e != o.frame:
			faults = slices.Concat(faults, o.strayDollar(e), o.cutLabel(e), o.bareCharacters(e))
		}
	}
	return append(faults, o.undefined()...)
}

// surplus returns how many more braces open than close.
func surplus(tokens []token) (depth int) {
	for _, t := range tokens {
		depth += t.Category.Nesting()
	}
	return depth
}

func totalSurplus(entries []*entry) (depth int) {
	for _, e := range entries {
		depth += surplus(e.tokens)
	}
	return depth
}

func (o *Output) strayBrace(e *entry) []Fault {
	wanted, message := '{', "this writes a `{` that is never closed"
	if surplus(e.tokens) < 0 {
		wanted, message = '}', "this writes a `}` that closes nothing"
	}
	isBrace := func(t token) bool { return t.Category.Nesting() != 0 }
	isPair := func(a, b token) bool { return a.is('{') && b.is('}') }
	for _, t := range unpaired(e.tokens, isBrace, isPair) {
		if t.isOfField() {
			message = fmt.Sprintf("the style cuts `%s` within its braces, and writes a `%c` without its partner", t.origin.Field, wanted)
		}
		if t.is(wanted) {
			return []Fault{o.fault(e, t, message)}
		}
	}
	return nil
}

func (o *Output) strayDollar(e *entry) []Fault {
	isDollar := func(t token) bool { return t.Category == tex.MathShift }
	stray := unpaired(e.tokens, isDollar, func(_, _ token) bool { return true })
	if len(stray) == 0 || !stray[0].isOfStyle() || o.changesCategories() {
		return nil
	}
	return []Fault{o.fault(e, stray[0], "this writes a `$` that has no partner; a dollar sign is `\\$`")}
}

// unpaired returns the delimiters that have no partner. TeX would pair each with
// the nearest, and so blame the outermost. Here partners are sought first within
// one string, then within one call of a function, then within ever wider calls.
func unpaired(tokens []token, isDelimiter func(token) bool, isPair func(a, b token) bool) (left []token) {
	deepest := 0
	for _, t := range tokens {
		if isDelimiter(t) && t.origin != nil {
			left = append(left, t)
			deepest = max(deepest, len(t.origin.Chain))
		}
	}
	left = dropPairs(left, func(a, b token) bool { return isPair(a, b) && a.origin == b.origin })
	left = dropPairs(left, func(a, b token) bool { return isPair(a, b) && slices.Equal(a.origin.Chain[1:], b.origin.Chain[1:]) })
	for depth := deepest - 1; depth >= 0; depth-- {
		left = dropPairs(left, func(a, b token) bool { return isPair(a, b) && shareCalls(a.origin, b.origin, depth) })
	}
	return left
}

// dropPairs removes each token that has a partner before it, along with the nearest such.
func dropPairs(tokens []token, isPair func(a, b token) bool) (left []token) {
	for _, t := range tokens {
		i := len(left) - 1
		for i >= 0 && !isPair(left[i], t) {
			i--
		}
		if i < 0 {
			left = append(left, t)
		} else {
			left = slices.Delete(left, i, i+1)
		}
	}
	return left
}

// shareCalls reports whether two origins agree in so many of their outermost calls.
func shareCalls(a, b *vm.Origin, count int) bool {
	return count < min(len(a.Chain), len(b.Chain)) && slices.Equal(a.Chain[len(a.Chain)-count:], b.Chain[len(b.Chain)-count:])
}

// cutLabel finds a bracket that ends the label of \bibitem before the one in front of the key.
func (o *Output) cutLabel(e *entry) []Fault {
	if e.isItem || len(e.label) == 0 {
		return nil
	}
	end := e.label[len(e.label)-1]
	for i, t := range e.tokens[:len(e.tokens)-1] {
		if t.Start > end.Start && t.is(']') && e.tokens[i+1].is('{') && end.is(']') && end.isOfStyle() {
			return []Fault{o.fault(e, end, "this writes a `]` that ends the label of `\\bibitem` early; put it in braces")}
		}
	}
	return nil
}

// categoryChange matches output in which a special character may have a use, or none.
var categoryChange = lazy.Regexp(`\\(catcode.?.?[^%]|@makeother|halign|verb|begin ?\{(tabular|longtable|supertabular|verbatim))`)

func (o *Output) changesCategories() bool { return categoryChange().MatchString(o.bbl) }

// bareCharacters finds the characters that LaTeX refuses in running text.
func (o *Output) bareCharacters(e *entry) (faults []Fault) {
	for i, t := range e.text {
		isSpecial := t.Category == tex.Alignment || t.Category == tex.Parameter ||
			(t.Category == tex.Subscript || t.Category == tex.Superscript) && !t.inMath
		if !isSpecial || !t.isOfStyle() {
			continue
		}
		// A command may read what follows it in a way of its own, but no address has a space before an ampersand.
		before := e.text[:i]
		isWord := t.Category == tex.Alignment && i > 0 && before[i-1].Category == tex.Space
		if !isWord && (t.inArgument || followsCommand(before)) || o.changesCategories() {
			continue
		}
		escaped := `\` + string(t.Char)
		if t.Category == tex.Superscript {
			escaped += "{}"
		}
		faults = append(faults, o.fault(e, t, fmt.Sprintf("this writes a bare `%c`, on which LaTeX stops; write `%s`", t.Char, escaped)))
	}
	return faults
}

// followsCommand reports whether the last word of a text has a command in it.
func followsCommand(text []token) bool {
	for _, t := range slices.Backward(text) {
		if t.Category == tex.Command || t.Category == tex.Space {
			return t.Category == tex.Command
		}
	}
	return false
}
