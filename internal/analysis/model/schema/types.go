package schema

import "strings"

// NearestStandardType returns the type of BibTeX's standard styles that comes
// nearest to a type which only biblatex has, or "" if there is none but misc.
func NearestStandardType(biblatexType string) string {
	return nearestStandardTypes[strings.ToLower(biblatexType)]
}

var nearestStandardTypes = map[string]string{
	"mvbook": "book", "collection": "book", "mvcollection": "book", "reference": "book", "mvreference": "book",
	"bookinbook": "incollection", "suppbook": "incollection", "suppcollection": "incollection", "inreference": "incollection",
	"suppperiodical": "article", "review": "article",
	"mvproceedings": "proceedings", "report": "techreport", "thesis": "phdthesis",
}
