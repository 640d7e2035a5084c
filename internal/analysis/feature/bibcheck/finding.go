package bibcheck

import (
	"fmt"
	"slices"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/feature/bibcheck/incremental"
	"bibls/internal/analysis/model/database"
	"bibls/internal/analysis/model/values"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// A finding is a diagnostic with a span relative to its item.
type finding struct {
	incremental.Finding
	// fixes is called on demand, in a later version of the database. It must not use the pass.
	fixes func(*fixer) []diag.Fix
}

func newFinding(r *rule, span syntax.Span, format string, args ...any) *finding {
	f := &finding{}
	f.Finding = incremental.Finding{Rule: &r.Rule, Severity: r.Severity, Span: span, Message: fmt.Sprintf(format, args...), Detail: f}
	return f
}

// report adds a finding of the running rule in the item.
func (p *pass) report(span syntax.Span, format string, args ...any) *finding {
	return p.reportIn(p.Ref, span, format, args...)
}

// reportIn adds a finding of the running rule in any item.
func (p *pass) reportIn(ref database.Ref, span syntax.Span, format string, args ...any) *finding {
	f := newFinding(p.rule, span, format, args...)
	p.AddIn(ref, &f.Finding)
	return f
}

// withSeverity sets a severity other than the rule's.
func (f *finding) withSeverity(severity diag.Severity) *finding {
	f.Severity = severity
	return f
}

// relatedToKey relates the finding to the key of the entry that a key names.
func (f *finding) relatedToKey(key, message string) *finding {
	f.Related = func(db *database.Database, _ database.Ref) diag.Related {
		if ref, ok := db.Resolve(key); ok {
			return diag.Related{Location: ref.Locate(ref.Item().Key), Message: message}
		}
		return diag.Related{}
	}
	return f
}

// maxFindings bounds what one rule reports for one item, so that a huge faulty value stays cheap.
const maxFindings = 200

// ownFindings returns how many findings the running rule has added for the item, and the last of them.
func (p *pass) ownFindings() (count int, last *incremental.Finding) {
	for _, f := range p.Findings() {
		if f.Rule == &p.rule.Rule {
			count++
			last = f
		}
	}
	return count, last
}

// hasReported reports whether the running rule has said the same at a place already.
func (p *pass) hasReported(in database.Ref, span syntax.Span, message string) bool {
	return slices.ContainsFunc(p.Findings(), func(f *incremental.Finding) bool {
		return f.Rule == &p.rule.Rule && f.Span == span && f.Message == message && p.IsIn(f, in)
	})
}

var severityOf = [...]diag.Severity{
	values.Hint: diag.Hint, values.Information: diag.Information, values.Warning: diag.Warning, values.Error: diag.Error,
}

// reportProblems reports the problems of a value where their text is written, which may be in a @string or a parent.
func (p *pass) reportProblems(v value, problems ...values.Problem) {
	for _, problem := range problems[:min(len(problems), maxFindings)] {
		p.reportProblem(v, problem)
	}
}

// reportProblem returns the finding, or nil if there is to be none.
func (p *pass) reportProblem(v value, problem values.Problem) *finding {
	if count, _ := p.ownFindings(); count >= maxFindings {
		return nil
	}
	piece := p.pieceAt(v, problem.Span.Start)
	if piece.Part.Kind == bib.Macro {
		return nil // the text of a style's macro is not the database's fault
	}
	span, _ := piece.Written(problem.Span)
	if p.hasReported(piece.In, span, problem.Message) {
		return nil // a style may print a field twice
	}
	f := p.reportIn(piece.In, span, "%s", problem.Message).withSeverity(severityOf[problem.Severity])
	if problem.Fix == nil || piece.Part.Kind == bib.Number {
		return f
	}
	if span, inPiece := piece.Written(problem.Fix.Span); inPiece {
		isSafe := problem.Fix.Safe && v.complete && (problem.Fix.Respells || values.KeepsMeaning(v.text, problem.Fix.Edit))
		f.fixes = singleFix(problem.Fix.Title, isSafe, replace(span, problem.Fix.New))
	}
	return f
}

// addFixes offers more fixes after the finding's own. Either may be nil.
func (f *finding) addFixes(more func(*fixer) []diag.Fix) {
	switch {
	case f == nil || more == nil:
	case f.fixes == nil:
		f.fixes = more
	default:
		first := f.fixes
		f.fixes = func(x *fixer) []diag.Fix { return append(first(x), more(x)...) }
	}
}

// quote shortens users' text to fit in a message.
func quote(text string) string {
	const longest = 60
	start := text[:min(len(text), 8*longest)] // enough for wide characters and runs of spaces
	if runes := []rune(values.Squeeze(start)); len(runes) > longest {
		return "`" + string(runes[:longest]) + "…`"
	}
	return "`" + values.Squeeze(text) + "`"
}
