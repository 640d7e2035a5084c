// Package embedded holds the style and the sample database that bibls carries,
// so that a preview works on a machine without TeX.
package embedded

import _ "embed" // for the two files below

// StyleName is the name under which [Style] can be asked for.
const StyleName = "bibls"

// Style is the text of a .bst file that formats every standard entry type.
//
//go:embed bibls.bst
var Style string

// Sample is the text of a .bib file with an entry of every standard type.
//
//go:embed sample.bib
var Sample string
