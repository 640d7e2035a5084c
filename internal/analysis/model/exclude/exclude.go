// Package exclude says which files to leave alone, by patterns as in .gitignore.
package exclude

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

// Patterns select paths. Of those that match a path, the last decides.
type Patterns []pattern

type pattern struct {
	dir         string // where the glob starts
	glob        string
	foldersOnly bool
	negated     bool
}

// Parse reads patterns that start in a folder. It skips empty lines and comments.
func Parse(dir string, lines []string) Patterns {
	var all Patterns
	for _, line := range lines {
		if line != "" && line[0] != '#' {
			all = append(all, parseLine(dir, line))
		}
	}
	return all
}

// braces are plain characters to git, and alternatives to doublestar.
var braces = strings.NewReplacer(`\{`, `\{`, `\}`, `\}`, "{", `\{`, "}", `\}`)

func parseLine(dir, line string) pattern {
	p := pattern{dir: dir}
	if !strings.HasSuffix(line, `\ `) {
		line = strings.TrimRight(line, " ")
	}
	line, p.negated = strings.CutPrefix(line, "!")
	line, p.foldersOnly = strings.CutSuffix(line, "/")
	if strings.HasSuffix(line, "/**") { // what is in the folder, but not the folder
		line += "/*"
	}
	if !strings.Contains(line, "/") {
		line = "**/" + line
	}
	p.glob = braces.Replace(strings.TrimPrefix(strings.TrimPrefix(line, "./"), "/"))
	return p
}

// Validate returns an error that names the first malformed pattern.
func Validate(lines []string) error {
	for _, line := range lines {
		if !doublestar.ValidatePattern(parseLine("", line).glob) {
			return fmt.Errorf(`exclude: %q is no pattern: a [ is not closed, or it ends in \`, line)
		}
	}
	return nil
}

// Cover reports whether the patterns select a file, or a folder that it is in.
func (all Patterns) Cover(file string) bool { return all.cover(file, false) }

func (all Patterns) cover(path string, isFolder bool) bool {
	parent := filepath.Dir(path)
	if len(all) == 0 || parent == path {
		return false
	}
	return all.match(path, isFolder) || all.cover(parent, true)
}

func (all Patterns) match(path string, isFolder bool) bool {
	var dir, relative string
	for i, p := range slices.Backward(all) {
		if p.dir != dir || i == len(all)-1 { // the patterns of one file, often hundreds, share their folder
			dir, relative = p.dir, pathUnder(p.dir, path)
		}
		if relative != "" && (isFolder || !p.foldersOnly) && p.matches(relative) {
			return !p.negated
		}
	}
	return false
}

// pathUnder returns a path from a folder on, with slashes, or "" if it does not lie under that.
func pathUnder(dir, path string) string {
	relative, err := filepath.Rel(dir, path)
	if err != nil || relative == "." || !filepath.IsLocal(relative) {
		return ""
	}
	return filepath.ToSlash(relative)
}

func (p pattern) matches(relative string) bool {
	glob := p.glob
	if name, anywhere := strings.CutPrefix(glob, "**/"); anywhere && !strings.Contains(name, "/") {
		glob, relative = name, relative[strings.LastIndexByte(relative, '/')+1:]
	}
	matches, _ := doublestar.Match(glob, relative) // like git, skip a malformed one
	return matches
}
