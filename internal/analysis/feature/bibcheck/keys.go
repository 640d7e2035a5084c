package bibcheck

import (
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/syntax/accent"
	"bibls/internal/syntax/lazy"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// biberRejects holds the characters that BibTeX takes in a key, and biber does not.
const biberRejects = `'()#="%\{}`

// endsInKey reports whether a brace that was meant as part of an entry's key has closed the entry.
func endsInKey(item *bib.Item) bool {
	return item.Kind == bib.Entry && item.Err == nil && item.Key.End == item.Body.End && strings.Contains(item.Slice(item.Key), "{")
}

// restOfKey matches what was meant as the rest of a key, after the brace that closed the entry.
var restOfKey = lazy.Regexp(`^[^\s,]*,`)

func reportBraceInKey(p *pass) {
	f := p.report(p.Item.Key, "a key cannot hold braces: the `}` ends the entry, and its fields are lost")
	next := p.Neighbour(1)
	if next == nil || !restOfKey().MatchString(next.Text) {
		return
	}
	written := p.Item.Text[p.Item.Key.Start:] + strings.TrimSuffix(restOfKey().FindString(next.Text), ",")
	f.fixes = plainKeyFixes(written, p.Item.Key.Start)
}

// checkKeyForBiber reports a key that only BibTeX reads, or that lacks the comma that only BibTeX can do without.
func checkKeyForBiber(p *pass) {
	if !p.biblatex() {
		return
	}
	before := len(p.Findings())
	key := p.Item.Key
	if at := strings.IndexAny(p.key(), biberRejects); at >= 0 {
		p.report(key, "biber stops at the %s in this key", quote(p.key()[at:at+1])).fixes = plainKeyFixes(p.key(), key.Start)
	} else if len(p.fields) == 0 && !strings.Contains(p.Item.Text[key.End:], ",") {
		p.report(key, "biber needs a comma after the key").fixes = singleFix("Insert "+quote(","), safe, insert(key.End, ","))
	}
	p.dependOnDialect(before)
}

// plainKeyFixes offers a key without accents and without what a program rejects, for one that is written at an offset.
func plainKeyFixes(written string, start int) func(*fixer) []diag.Fix {
	return func(x *fixer) []diag.Fix {
		plain := strings.Map(func(r rune) rune {
			if strings.ContainsRune(biberRejects, r) {
				return -1
			}
			return r
		}, accent.Strip(accent.ToUnicode(written)))
		if _, taken := x.db.Resolve(plain); taken || plain == "" {
			plain = freeKey(x.db, plain)
		}
		return []diag.Fix{x.fix("Change this key to "+plain, guess, replace(syntax.Span{Start: start, End: start + len(written)}, plain))}
	}
}
