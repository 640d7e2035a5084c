// Package diff finds the edits that turn one text into another.
package diff

import "bibls/syntax"

// CommonPrefix returns how many bytes a and b share at their start.
func CommonPrefix(a, b string) int {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}

// CommonSuffix returns how many bytes a and b share at their end.
func CommonSuffix(a, b string) int {
	n := 0
	for n < len(a) && n < len(b) && a[len(a)-1-n] == b[len(b)-1-n] {
		n++
	}
	return n
}

// Single returns the one edit that turns old into new and leaves their common
// prefix and suffix alone. It compares bytes, so it may split a character.
func Single(old, new string) syntax.Edit {
	prefix := CommonPrefix(old, new)
	suffix := CommonSuffix(old[prefix:], new[prefix:])
	return syntax.Edit{Span: syntax.Span{Start: prefix, End: len(old) - suffix}, New: new[prefix : len(new)-suffix]}
}
