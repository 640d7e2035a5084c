package lsp

import (
	"fmt"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/uri"

	"bibls/internal/analysis/feature/export"
	"bibls/internal/analysis/model/source"
)

const exportCommand = "bibls.export"

type exportParams struct {
	URI    uri.URI `json:"uri"`
	Output uri.URI `json:"output"`
}

type exportResult struct {
	Problems []string `json:"problems"`
}

// export writes what a document cites to a file. A database or a style stands for the document that uses it.
func (c *call) export(params *exportParams) (*exportResult, error) {
	if params.Output.Scheme() != "file" {
		return nil, jsonrpc2.NewError(jsonrpc2.InvalidParams, "the argument needs an output, which is a file: URI")
	}
	file, err := c.previewedFile(params.URI)
	if err != nil {
		return nil, err
	}
	document := c.snapshot.Project(file).Document
	if document == nil {
		return nil, fmt.Errorf("%s belongs to no document with a bibliography, so there are no cited entries to export", file.Name())
	}
	result, err := export.Files(c.snapshot, []*source.File{document}, export.Options{})
	if err != nil {
		return nil, err
	}
	if err := result.Save(pathOf(params.Output)); err != nil {
		return nil, err
	}
	return &exportResult{convert(result.Problems, validText)}, nil
}
