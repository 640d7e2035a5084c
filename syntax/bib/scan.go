package bib

import "iter"

// Scan yields the items that [Parse] finds in a text, without building a [File]. It is for
// reading a text once: each item is overwritten by the next, with its fields and their values.
func Scan(text string, dialect Dialect) iter.Seq[*Item] {
	return func(yield func(*Item) bool) {
		p, item := new(parser), new(Item)
		for src := text; src != ""; src = src[len(item.Text):] {
			if src[0] == '@' {
				p.reset(src, dialect)
				p.readOrRecover(item)
				if len(p.fields) > 0 {
					item.Fields = p.fields
				}
			} else {
				*item = Item{Text: src[:freeTextEnd(src, dialect)]}
			}
			if !yield(item) {
				return
			}
		}
	}
}
