package wire

import (
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"go.lsp.dev/uri"

	"bibls/internal/syntax/lazy"
)

var escapes = lazy.Regexp(`(%[0-9A-Fa-f]{2})+`)

// Path returns the path of a file URI.
//
// The library leaves escapes that are not UTF-8 as they are, so a name in
// Latin-1 looks like one with a percent sign. The disk tells which it is.
func Path(address uri.URI) string {
	path := filepath.Clean(address.FsPath())
	if !strings.Contains(path, "%") {
		return path
	}
	const separator = string(filepath.Separator)
	names := strings.Split(path, separator)
	for i, name := range names {
		if _, err := os.Lstat(strings.Join(names[:i+1], separator)); err == nil || name == "" {
			continue
		}
		names[i] = escapes().ReplaceAllStringFunc(name, func(escaped string) string {
			if raw, _ := url.PathUnescape(escaped); !utf8.ValidString(raw) {
				return raw
			}
			return escaped
		})
	}
	return strings.Join(names, separator)
}
