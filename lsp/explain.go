package lsp

import (
	"bibls/internal/analysis/check"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/reference"
	"bibls/internal/syntax/markdown"
)

const explainCommand = "bibls.explain"

type explainParams struct {
	Name string `json:"name"`
}

type explainResult struct {
	Markdown string `json:"markdown"`
}

// explain returns the manual's articles on a diagnostic code or a built-in, so that an editor can show them offline.
func (*call) explain(params *explainParams) (*explainResult, error) {
	articles, err := reference.NewIndex(languages.Of, check.TooMany).Find(params.Name)
	if err != nil {
		return nil, err
	}
	var doc ide.Doc
	for _, article := range articles {
		doc = doc.Prose("# " + markdown.Code(article.Name)).Prose("*" + article.Kind + "*")
		doc = doc.Add(article.Lead()).Add(article.Body())
	}
	return &explainResult{doc.Markdown + "\n"}, nil
}
