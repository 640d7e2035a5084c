package bibedit

import (
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/values"
	"bibls/internal/syntax/accent"
	"bibls/internal/syntax/lazy"
	"bibls/syntax"
)

var (
	// attachments are separated by semicolons that no backslash escapes.
	attachments = lazy.Regexp(`(?s)(?:\\.|[^;])+`)
	// described is how JabRef, Zotero and Mendeley write one: description:path:type.
	described = lazy.Regexp(`(?s)^(?:\\.|[^:])*:((?:[A-Za-z]:[\\/])?(?:\\.|[^:])+):`)
	drive     = lazy.Regexp(`^[A-Za-z]:[\\/]`)

	unescapePath = strings.NewReplacer(`$\backslash$:`, ":", `\:`, ":", `\;`, ";", `\\`, `\`, `{\_}`, "_", `{\&}`, "&").Replace
)

// fileLinks finds the attachments in a file field. Relative paths start in dir.
func fileLinks(text, dir string) []ide.Link {
	var all []ide.Link
	for _, at := range attachments().FindAllStringIndex(text, -1) {
		name, span := values.Trim(text[at[0]:at[1]])
		span = span.Shift(at[0])
		if parts := described().FindStringSubmatchIndex(name); parts != nil && !strings.HasPrefix(name[parts[2]:], "//") {
			name = name[parts[2]:parts[3]]
			span = syntax.Span{Start: parts[2], End: parts[3]}.Shift(span.Start)
		}
		name = unescapePath(name)
		if web := webLinks(name); len(web) > 0 {
			all = append(all, webLink(span, web[0].URL))
		} else if path, ok := resolvePath(name, dir); ok {
			all = append(all, ide.Link{Span: span, Path: path, Tooltip: path})
		}
	}
	return all
}

// resolvePath returns the absolute path of an attachment. It fails for a path of another operating system.
func resolvePath(name, dir string) (path string, ok bool) {
	if address, err := url.Parse(name); err == nil && address.Scheme == "file" {
		name = address.Path
	}
	if strings.Contains(name, `{\`) {
		name = accent.ToUnicode(name)
	}
	if rest, inHome := strings.CutPrefix(name, "~/"); inHome {
		dir, _ = os.UserHomeDir() // without one, there is no link
		name = rest
	}
	name = filepath.FromSlash(name)
	switch {
	case filepath.IsAbs(name):
		return filepath.Clean(name), true
	case name == "" || dir == "" || drive().MatchString(name):
		return "", false
	}
	path = filepath.Join(dir, name)
	// Mendeley leaves out the slash at the start of an absolute path.
	if !exists(path) && strings.Contains(name, "/") && exists("/"+name) {
		return "/" + name, true
	}
	return path, true
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
