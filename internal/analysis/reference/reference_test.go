package reference_test

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bibls/internal/analysis/check"
	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/reference"
	"bibls/internal/testenv"
)

var update = flag.Bool("update", false, "rewrite the reference pages under docs/")

func TestPagesAreInStep(t *testing.T) {
	for name, want := range reference.NewIndex(languages.Of, check.TooMany).Pages() {
		path := filepath.Join("..", "..", "..", "docs", "reference", name)
		if *update {
			if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		got := strings.ReplaceAll(testenv.Read(t, path), "\r\n", "\n")
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("docs/reference/%s is out of date; run go test ./internal/analysis/reference -update\n%s", name, diff)
		}
	}
}

func TestEveryCodeIsExplained(t *testing.T) {
	index := reference.NewIndex(languages.Of, check.TooMany)
	for _, code := range append(languages.Codes(), check.TooMany.Code) {
		articles, err := index.Find(code)
		if err != nil {
			t.Error(err)
		}
		for _, article := range articles {
			if article.Summary == "" || article.Details == "" {
				t.Errorf("%s (%s) lacks a summary or an explanation", code, article.Kind)
			}
		}
	}
}

func TestTextFillsProseAndKeepsCode(t *testing.T) {
	article := reference.Article{
		Summary: "One **two** three `a\\b` five six.",
		Details: "Short\nlines join.\n\n- an item that runs on\n- next\n\n```bst\nthis  line is   not filled\n```",
	}
	const want = "One two three\n`a\\b` five six.\n\nShort lines\njoin.\n\n" +
		"- an item that\n  runs on\n- next\n\n    this  line is   not filled\n"
	if diff := cmp.Diff(want, article.Text(15)); diff != "" {
		t.Error(diff)
	}
}
