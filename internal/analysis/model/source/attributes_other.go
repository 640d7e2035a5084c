//go:build !linux

package source

import (
	"io/fs"
	"os"
)

// newFileLike returns nil: on these systems, only writing in place keeps access control lists, tags and streams.
func newFileLike(string, fs.FileInfo) *os.File { return nil }
