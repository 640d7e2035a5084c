package lsp

import (
	"fmt"
	"math"
	"slices"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/source"
	"bibls/syntax"
)

// A diagnosticsMessage is the sorted findings of one version of a file, as the parameters of a publishDiagnostics.
type diagnosticsMessage struct {
	file     *source.File
	findings []diag.Diagnostic
	params   protocol.LSPAny
	// encoded says where each finding stands in params.
	encoded []syntax.Span
}

// newDiagnosticsMessage overwrites buffer with a message. A keystroke may send hundreds of findings and changes
// few of them, so the others are copied from the file's previous message, which may be empty.
func (c *call) newDiagnosticsMessage(
	address uri.URI, file *source.File, findings []diag.Diagnostic, previous diagnosticsMessage, buffer []byte,
) diagnosticsMessage {
	out := appendJSON(append(buffer[:0], `{"uri":`...), address)
	if file.Open {
		out = fmt.Appendf(out, `,"version":%d`, file.Version)
	}
	out = append(out, `,"diagnostics":[`...)
	earlier := c.earlierFindings(previous, file)
	encoded := make([]syntax.Span, len(findings))
	converted := new(protocol.Diagnostic)
	for i := range findings {
		if i > 0 {
			out = append(out, ',')
		}
		encoded[i].Start = len(out)
		if same := earlier.take(&findings[i]); same != nil {
			out = append(out, same...)
		} else {
			*converted = c.diagnostic(file, findings[i])
			out = appendJSON(out, converted)
		}
		encoded[i].End = len(out)
	}
	return diagnosticsMessage{file: file, findings: findings, params: append(out, "]}"...), encoded: encoded}
}

// earlierFindings are those of a message that are yet to be matched with the findings of a newer version.
type earlierFindings struct {
	diagnosticsMessage
	newer *source.File
	// In the newer version, the offsets before keptUntil and after keptFrom have kept their line and column.
	keptUntil, keptFrom int
	growth              int
	sendsRelated        bool
}

func (c *call) earlierFindings(previous diagnosticsMessage, newer *source.File) earlierFindings {
	if previous.file == nil {
		return earlierFindings{}
	}
	changed := newer.ChangedSince(previous.file)
	text, oldText := newer.Text, previous.file.Text
	e := earlierFindings{
		diagnosticsMessage: previous,
		newer:              newer,
		keptUntil:          changed.Start,
		keptFrom:           math.MaxInt,
		growth:             text.Len() - oldText.Len(),
		sendsRelated:       c.client.TextDocument.PublishDiagnostics.RelatedInformation,
	}
	if text.LineCount() == oldText.LineCount() {
		e.keptFrom = text.Line(text.LineAt(changed.End) + 1).Start
	}
	return e
}

// take returns the JSON of the earlier finding that the editor could not tell from this one, or nil.
// It must be called in the order of the findings.
func (e *earlierFindings) take(finding *diag.Diagnostic) []byte {
	span, isKept := e.oldSpan(finding.Span)
	for isKept && len(e.findings) > 0 && e.findings[0].Span.Start <= span.Start {
		old, encoded := &e.findings[0], e.encoded[0]
		e.findings, e.encoded = e.findings[1:], e.encoded[1:]
		isSame := old.Span == span && old.Rule == finding.Rule && old.Severity == finding.Severity && old.Message == finding.Message
		if isSame && (!e.sendsRelated || slices.EqualFunc(old.Related, finding.Related, e.sameRelated)) {
			return e.params[encoded.Start:encoded.End]
		}
	}
	return nil
}

// oldSpan returns the span of the earlier version that has the same lines and columns, if that is certain.
func (e *earlierFindings) oldSpan(span syntax.Span) (old syntax.Span, isKept bool) {
	if span.End < e.keptUntil {
		return span, true
	}
	return span.Shift(-e.growth), span.Start > e.keptFrom
}

// sameRelated is false for places in other files, of whose changes nothing is known here.
func (e *earlierFindings) sameRelated(old, now diag.Related) bool {
	span, isKept := e.oldSpan(now.Location.Span)
	isInFile := old.Location.File == e.file && now.Location.File == e.newer
	return isInFile && isKept && old.Location.Span == span && old.Message == now.Message
}

func (c *call) diagnostic(file *source.File, finding diag.Diagnostic) protocol.Diagnostic {
	supports := &c.client.TextDocument.PublishDiagnostics
	converted := protocol.Diagnostic{
		Range:    c.rangeOf(file, finding.Span),
		Severity: protocol.DiagnosticSeverity(finding.Severity), // the numbers are the same
		Code:     protocol.String(finding.Rule.Code),
		Source:   optional("bibls"),
		Message:  protocol.String(finding.Message),
	}
	if finding.Rule.Unnecessary && slices.Contains(supports.TagSupport.ValueSet, protocol.DiagnosticTagUnnecessary) {
		converted.Tags = protocol.NewDiagnosticTags(protocol.DiagnosticTagUnnecessary)
	}
	for _, related := range finding.Related {
		if supports.RelatedInformation && reachable(related.Location) {
			converted.RelatedInformation = append(converted.RelatedInformation,
				protocol.DiagnosticRelatedInformation{Location: c.location(related.Location), Message: related.Message})
		}
	}
	return converted
}
