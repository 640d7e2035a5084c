package bstcheck

import (
	"unicode/utf8"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/bstscope"
	"bibls/internal/analysis/model/witness"
	"bibls/internal/syntax/lazy"
	"bibls/internal/vm"
	"bibls/internal/vm/bibtext"
	"bibls/internal/vm/builtin"
	"bibls/syntax"
)

var badFormat = &rule{
	Rule: diag.Rule{
		Code: "bad-format", Severity: diag.Error,
		Summary: "`format.name$` or `change.case$` is given a format that it does not know.",
		Doc: "Each group of a name format holds one of `f`, `v`, `l` and `j`, single or doubled; other letters need " +
			"braces of their own, as in `{ll{ and }}`. A part within further braces, as in `\\textsc{{ll}}`, is printed " +
			"as it stands. `change.case$` takes `\"t\"`, `\"l\"` or `\"u\"`.",
		Example: example(`cite$ "q" change.case$ write$ newline$`),
	},
	check:      checkFormats,
	blame:      blameFormat,
	keepsStack: true,
}

func checkFormats(s *style) (found []*finding) {
	seen := map[*bstscope.Node]bool{}
	for _, format := range s.Formats {
		if f := formatFinding(format.Literal, format.Of); f != nil && !seen[format.Literal] {
			seen[format.Literal] = true
			found = append(found, f)
		}
	}
	return found
}

// formatFinding returns the fault of a format that a literal holds, or nil.
func formatFinding(literal *bstscope.Node, of builtin.ID) *finding {
	text := literal.Text
	if of == builtin.ChangeCase {
		if _, ok := bibtext.ParseCase(text); ok {
			return nil
		}
		return findingAt(literal, "`change.case$` takes \"t\", \"l\" or \"u\", not %s", code(`"`+text+`"`))
	}
	faults := bibtext.ParseFormat(text).Faults
	if len(faults) == 0 {
		return buriedPart(literal)
	}
	at := min(faults[0].Offset, len(text)-1)
	letter := "letter"
	if text[at] < utf8.RuneSelf {
		letter = code(text[at : at+1])
	}
	f := findingAt(literal, "each group of a name format holds just one of f, v, l and j, single or doubled; "+
		"this %s needs braces of its own", letter)
	if faults[0].Unbalanced {
		f.Message = "this brace has no partner in the name format"
	}
	start := literal.Span.Start + len(`"`) + at
	f.Span = syntax.Span{Start: start, End: start + 1}
	return f
}

// partGroup matches a group that is meant to print a part of a name in full.
var partGroup = lazy.Regexp(`^\{[ ,.~]*(ff|vv|ll|jj)[ ,.~]*[{}]`)

// buriedPart returns the finding for a part that stands within other braces, or nil.
// BibTeX does not complain of it.
func buriedPart(literal *bstscope.Node) *finding {
	for _, piece := range bibtext.ParseFormat(literal.Text).Pieces {
		for i := piece.Span.Start + 1; i < piece.Span.End; i++ {
			if match := partGroup().FindStringSubmatch(literal.Text[i:]); match != nil {
				return findingAt(literal, "%s stands too deep in braces, so these letters are printed in place of the name; "+
					"add the outer braces after `format.name$`", code(match[1]))
			}
		}
	}
	return nil
}

// blameFormat blames the literal that holds the format. Any other bad format may
// be the effect of a stack fault.
func blameFormat(_ *style, own map[*bstscope.Node]*finding, failure *witness.Failure) *finding {
	if failure.Fault.Kind != vm.BadFormat && !hasUnbalancedFormat(failure) || len(failure.Origins) == 0 {
		return nil
	}
	return own[failure.Origins[len(failure.Origins)-1]]
}
