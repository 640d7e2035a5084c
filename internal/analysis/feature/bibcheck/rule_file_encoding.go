package bibcheck

import (
	"fmt"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/model/source"
)

var fileEncoding = &diag.Rule{
	Code:     "file-encoding",
	Severity: diag.Error,
	Summary:  "The file is saved as UTF-16, which BibTeX and biber misread.",
	Doc: "Save it as UTF-8. All other findings are the same in every encoding and with any line ends: " +
		"they are those of the file saved as UTF-8 with line feeds.",
}

func encodingFindings(file *source.File) []diag.Diagnostic {
	if !file.Encoding.Form.IsUTF16() {
		return nil
	}
	return []diag.Diagnostic{{
		Rule: fileEncoding, Severity: fileEncoding.Severity, Span: file.Text.Line(0),
		Message: fmt.Sprintf("this file is saved as %s, in which BibTeX and biber find no entries: save it as UTF-8", file.Encoding.Form),
	}}
}
