package render

// punctuation is what stands around and inside a citation.
type punctuation struct{ open, close, betweenCitations, beforeYear, beforeNote string }

// A citeStyle is how a document's natbib cites. It is nil without that package.
type citeStyle struct {
	numbers, super bool
	punctuation
}

func citeStyleOf(setting Setting, builtins map[string]*meaning) *citeStyle {
	if setting.LaTeX == nil || setting.LaTeX.Natbib == nil {
		return nil
	}
	n := setting.LaTeX.Natbib
	plain := func(source string) string { return plainUnder(builtins, source) }
	marks := punctuation{
		open: plain(n.Open), close: plain(n.Close),
		betweenCitations: plain(n.BetweenCitations) + " ", beforeYear: plain(n.BeforeYear) + " ", beforeNote: plain(n.BeforeNote) + " ",
	}
	return &citeStyle{n.Numbers, n.Super, marks}
}

// isNumbered reports whether author-year labels show as numbers.
func (c *citeStyle) isNumbered() bool { return c != nil && c.numbers }

// punctuation is natbib's if the entry's label suits the package's mode, and else the usual one for such a label.
func (e Entry) punctuation() punctuation {
	switch hasLabel := e.Label != ""; {
	case e.citing != nil && e.citing.numbers == hasLabel && !e.citing.super:
		return e.citing.punctuation
	case hasLabel:
		return punctuation{"[", "]", ", ", ", ", ", "}
	}
	return punctuation{"(", ")", "; ", ", ", ", "}
}

// enclosedLabel returns the label as it stands in a sentence.
func (e Entry) enclosedLabel() string {
	if e.citing != nil && e.citing.super {
		return plainText([]Run{{Text: e.Label, Marks: Superscript}})
	}
	marks := e.punctuation()
	return marks.open + e.Label + marks.close
}
