package ide

import (
	"strings"

	"bibls/internal/syntax/markdown"
)

// A Doc is a text in both of the forms that editors show. Its methods return it
// with one more block.
type Doc struct{ Markdown, Plain string }

// Text adds a paragraph of users' text, which stays text.
func (d Doc) Text(text string) Doc { return d.Add(Doc{markdown.Escape(text), text}) }

// Prose adds Markdown of our own. Users' text in it must go through package markdown.
func (d Doc) Prose(prose string) Doc { return d.Add(Doc{prose, markdown.Strip(prose)}) }

// Code adds a block of code in a language such as "bibtex" or "bst".
func (d Doc) Code(language, code string) Doc {
	code = strings.TrimRight(code, "\r\n")
	return d.Add(Doc{markdown.Block(language, code), code})
}

// Add adds another Doc.
func (d Doc) Add(next Doc) Doc {
	if d.Markdown == "" {
		return next
	}
	if next.Markdown == "" {
		return d
	}
	return Doc{d.Markdown + "\n\n" + next.Markdown, d.Plain + "\n\n" + next.Plain}
}
