package main

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"bibls/analysis"
	"bibls/internal/testenv"
)

var (
	tweakEntries = regexp.MustCompile("(?s)```bibtex\n(.*?)```")
	tweakEdit    = regexp.MustCompile("(?s)In `([^`]+)`, (after|replace) `([^`]+)` (?:add|with):\n\n```bst\n(.*?)```")
	tweakResult  = regexp.MustCompile(`(?m)^> (.*)`)
)

// TestTweaks makes the edits of each section of the page to plainnat, and looks for the result that it shows.
func TestTweaks(t *testing.T) {
	page := testenv.Read(t, filepath.Join("..", "..", "docs", "styles", "tweaks.md"))
	plainnat := testenv.TeXFile(t, "plainnat.bst")
	entries := tweakEntries.FindStringSubmatch(page)[1]
	sections := strings.Split(page, "\n## ")[1:]
	testenv.ComparedAtLeast(t, len(sections), 5)
	original := listUnder(t, plainnat, entries)
	for _, section := range sections {
		title, _, _ := strings.Cut(section, "\n")
		t.Run(title, func(t *testing.T) {
			style := plainnat
			for _, edit := range tweakEdit.FindAllStringSubmatch(section, -1) {
				style = applyTweak(t, style, edit[1], edit[2], edit[3], edit[4])
			}
			want := tweakResult.FindStringSubmatch(section)[1]
			if got := listUnder(t, style, entries); !strings.Contains(got, want) || strings.Contains(original, want) {
				t.Errorf("want %q only after the edit; before:\n%s\nafter:\n%s", want, original, got)
			}
		})
	}
}

func applyTweak(t *testing.T, style, function, how, tokens, code string) string {
	t.Helper()
	head := "FUNCTION {" + function + "}"
	before, rest, _ := strings.Cut(style, head)
	if body, _, _ := strings.Cut(rest, "FUNCTION"); strings.Count(body, tokens) != 1 {
		t.Fatalf("%s does not have %s exactly once", function, tokens)
	}
	if how == "after" {
		code = tokens + "\n" + code
	}
	return before + head + strings.Replace(rest, tokens, code, 1)
}

// listUnder returns a reference list as Markdown. The run must have no messages.
func listUnder(t *testing.T, style, entries string) string {
	t.Helper()
	dir := testenv.WriteFiles(t, map[string]string{"mine.bst": style, "refs.bib": entries})
	paths := []string{filepath.Join(dir, "mine.bst"), filepath.Join(dir, "refs.bib")}
	list, err := analysis.Preview(t.Context(), paths, analysis.PreviewOptions{Format: "markdown"})
	if err != nil || len(list.Messages) > 0 {
		t.Fatalf("got %v, %+v", err, list.Messages)
	}
	return strings.ReplaceAll(list.Content, "\u00a0", " ")
}
