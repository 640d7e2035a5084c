package dap

import (
	"errors"
	"os"
	"slices"
	"strings"
	"unicode/utf16"

	godap "github.com/google/go-dap"
	"go.lsp.dev/uri"

	"bibls/internal/analysis/feature/debug"
	"bibls/internal/analysis/model/source"
	"bibls/internal/lsp/wire"
	"bibls/syntax"
)

// A client holds the arguments of initialize. go-dap's type for them will not do:
// an absent flag for counting means true, and that type cannot tell it from false.
type client struct {
	LinesStartAt1        *bool  `json:"linesStartAt1"`
	ColumnsStartAt1      *bool  `json:"columnsStartAt1"`
	PathFormat           string `json:"pathFormat"`
	SupportsVariableType bool   `json:"supportsVariableType"`
}

// base returns the number of the first line or column.
func base(startsAt1 *bool) int {
	if startsAt1 == nil || *startsAt1 {
		return 1
	}
	return 0
}

// position converts an offset. Columns count UTF-16 code units.
func (c *client) position(file *source.File, offset int) (line, column int) {
	line = file.Text.LineAt(offset)
	for _, r := range file.Text.Slice(syntax.Span{Start: file.Text.Line(line).Start, End: offset}) {
		column += utf16.RuneLen(r)
	}
	return line + base(c.LinesStartAt1), column + base(c.ColumnsStartAt1)
}

// offset is the inverse of position. A position past the end of a line or file is moved to that end.
func (c *client) offset(file *source.File, line, column int) int {
	line -= base(c.LinesStartAt1)
	if line >= file.Text.LineCount() {
		return file.Text.Len()
	}
	span := file.Text.Line(max(line, 0))
	column -= base(c.ColumnsStartAt1)
	for i, r := range file.Text.Slice(span) {
		if column <= 0 {
			return span.Start + i
		}
		column -= utf16.RuneLen(r)
	}
	return span.End
}

func (c *client) typeName(name string) string {
	if !c.SupportsVariableType {
		return ""
	}
	return name
}

// sourceOf names a file for the client. One that is not on disk gets a reference:
// its index among the target's files, plus 1.
func (s *server) sourceOf(file *source.File) *godap.Source {
	named := &godap.Source{Name: debug.Name(file), Path: file.Path}
	switch {
	case !file.OnDisk():
		named.Path = ""
		named.SourceReference = slices.Index(s.session.Target().Files(), file) + 1
	case s.client.PathFormat == "uri":
		named.Path = string(uri.File(file.Path))
	}
	return named
}

// fileOf returns the target's file that the client means, under whatever path, or nil.
func (s *server) fileOf(named godap.Source) *source.File {
	path := named.Path
	if parsed, err := uri.Parse(path); err == nil && strings.HasPrefix(path, "file:") {
		path = wire.Path(parsed)
	}
	wanted, err := os.Stat(path)
	for i, file := range s.session.Target().Files() {
		if named.SourceReference == i+1 {
			return file
		}
		if err == nil && file.OnDisk() {
			if info, err := os.Stat(file.Path); err == nil && os.SameFile(info, wanted) {
				return file
			}
		}
	}
	return nil
}

var errNotInRun = errors.New("this file is not part of the run")

func (s *server) source(arguments godap.SourceArguments) (any, error) {
	named := godap.Source{SourceReference: arguments.SourceReference}
	if arguments.Source != nil && named.SourceReference == 0 {
		named = *arguments.Source
	}
	if s.session == nil || s.fileOf(named) == nil {
		return nil, errNotInRun
	}
	return godap.SourceResponseBody{Content: s.fileOf(named).Text.String()}, nil
}
