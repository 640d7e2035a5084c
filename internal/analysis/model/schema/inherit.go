package schema

import (
	"slices"
	"strings"
)

// Sources returns the fields of a crossref parent that can supply a field which
// its child lacks, the strongest first. All names are canonical.
//
// BibTeX copies every field under its own name. Biber keeps some back and
// renames others by the two types: a @book's title is its @inbook's booktitle.
func (s *Schema) Sources(parentType, childType, field string) []string {
	if !s.biblatex {
		return []string{field}
	}
	if slices.Contains(neverInherited, field) {
		return nil
	}
	parent, child := s.canonicalType(parentType), s.canonicalType(childType)
	if field == "bookauthor" && (parent == "book" || parent == "mvbook") && slices.Contains(partsOfBooks, child) {
		return []string{"author", field}
	}
	for _, rule := range titleRules {
		if !slices.Contains(rule.parents, parent) || !slices.Contains(rule.children, child) {
			continue
		}
		if own, ok := strings.CutPrefix(field, rule.prefix); ok && slices.Contains(titleFields, own) {
			return []string{own, field}
		}
		if slices.Contains(titleFields, field) || slices.Contains(titleForms, field) {
			return nil
		}
	}
	return []string{field}
}

// RenamedFields returns the fields that a child can inherit from a field of another name.
func (s *Schema) RenamedFields() []string {
	if !s.biblatex {
		return nil
	}
	return []string{
		"bookauthor", "booktitle", "booksubtitle", "booktitleaddon", "maintitle", "mainsubtitle", "maintitleaddon",
		"journaltitle", "journalsubtitle", "journaltitleaddon",
	}
}

func (s *Schema) canonicalType(name string) string {
	if t := s.Type(name); t != nil && t.AliasOf != "" {
		return t.AliasOf
	}
	return strings.ToLower(name)
}

var (
	neverInherited = strings.Fields(`ids crossref xref entryset entrysubtype execute label options presort
		related relatedoptions relatedstring relatedtype shorthand shorthandintro sortkey`)
	titleFields        = []string{"title", "subtitle", "titleaddon"}
	titleForms         = []string{"shorttitle", "sorttitle", "indextitle", "indexsorttitle"}
	partsOfBooks       = []string{"inbook", "bookinbook", "suppbook"}
	partsOfCollections = []string{"incollection", "inreference", "suppcollection"}
)

// titleRules say under which prefix a parent's titles reach its child.
var titleRules = []struct {
	parents, children []string
	prefix            string
}{
	{[]string{"mvbook"}, append([]string{"book"}, partsOfBooks...), "main"},
	{[]string{"mvcollection", "mvreference"}, append([]string{"collection", "reference"}, partsOfCollections...), "main"},
	{[]string{"mvproceedings"}, []string{"proceedings", "inproceedings"}, "main"},
	{[]string{"book"}, partsOfBooks, "book"},
	{[]string{"collection", "reference"}, partsOfCollections, "book"},
	{[]string{"proceedings"}, []string{"inproceedings"}, "book"},
	{[]string{"periodical"}, []string{"article", "suppperiodical"}, "journal"},
}
