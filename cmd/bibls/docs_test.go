package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"bibls/internal/testenv"
)

var (
	markdownLink    = regexp.MustCompile(`\]\(([^):\s]+)\)`)
	markdownHeading = regexp.MustCompile(`(?m)^#+ (.*)`)
	markdownCode    = regexp.MustCompile("(?s)```.*?```|`[^`\n]*`")
	notInAnchor     = regexp.MustCompile(`[^\pL\d -]`)
)

// manualPages returns the README and the pages under docs/.
func manualPages() []string {
	root := filepath.Join("..", "..")
	top, _ := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	grouped, _ := filepath.Glob(filepath.Join(root, "docs", "*", "*.md"))
	return slices.Concat([]string{filepath.Join(root, "README.md")}, top, grouped)
}

func TestLinksOfTheManualLeadSomewhere(t *testing.T) {
	linked := map[string]bool{}
	for _, page := range manualPages() {
		prose := markdownCode.ReplaceAllString(testenv.Read(t, page), "")
		for _, link := range markdownLink.FindAllStringSubmatch(prose, -1) {
			name, anchor, _ := strings.Cut(link[1], "#")
			target := page
			if name != "" {
				target = filepath.Join(filepath.Dir(page), name)
				linked[target] = true
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if anchor != "" && name != "" && !slices.Contains(anchorsOf(t, target), anchor) {
				t.Errorf("%s: %s has no heading for #%s", page, name, anchor)
			}
		}
	}
	for _, page := range manualPages()[1:] {
		if !linked[page] {
			t.Errorf("no page links to %s", page)
		}
	}
}

func anchorsOf(t *testing.T, page string) (anchors []string) {
	for _, heading := range markdownHeading.FindAllStringSubmatch(testenv.Read(t, page), -1) {
		words := notInAnchor.ReplaceAllString(strings.ToLower(heading[1]), "")
		anchors = append(anchors, strings.ReplaceAll(words, " ", "-"))
	}
	return anchors
}
