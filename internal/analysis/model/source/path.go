package source

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// An ID is the same for all paths of one file, through symbolic links, hard
// links and a disk that ignores case. The system may give a deleted file's ID
// to a new file, so one that was kept is only a hint for [SameFile].
type ID struct {
	device, number uint64
	// path is set instead for a file that does not exist, or has no number.
	path string
}

// Identify returns the ID of the file at a path, which need not exist.
func Identify(path string) ID {
	if device, number := fileNumber(path); number != 0 {
		return ID{device: device, number: number}
	}
	return ID{path: RealPath(path)}
}

// SameFile reports whether two paths lead to one file, which need not exist.
func SameFile(a, b string) bool { return a == b || Identify(a) == Identify(b) }

// maxLinks ends a circle of symbolic links.
const maxLinks = 40

// RealPath returns a path without its symbolic links. Unlike
// [filepath.EvalSymlinks], it also follows a link to what does not exist.
func RealPath(path string) string {
	links := 0
	return realPath(path, &links)
}

func realPath(path string, links *int) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	dir, name := filepath.Split(strings.TrimRight(path, "/"))
	if dir == path || name == "" {
		return path
	}
	if dir != "" {
		dir = realPath(dir, links)
	}
	path = filepath.Join(dir, name)
	target, err := os.Readlink(path)
	if err != nil || *links == maxLinks {
		return path
	}
	*links++
	return realPath(Join(dir, target), links)
}

// Join returns the path that a name stands for in a folder. Unlike
// [filepath.Join] it reads ".." as the system does: after a linked folder, it
// leads to the parent of the link's target. All other links are kept.
func Join(dir, name string) string {
	name = filepath.FromSlash(name)
	// Windows itself removes ".." before it looks at the disk.
	lexical := !strings.Contains(name, "..") || runtime.GOOS == "windows"
	switch {
	case filepath.IsAbs(name) && lexical:
		return filepath.Clean(name)
	case lexical:
		return filepath.Join(dir, name)
	case filepath.IsAbs(name):
		dir = "/"
	}
	for part := range strings.SplitSeq(name, "/") {
		if part == ".." && isLink(dir) {
			if target, err := filepath.EvalSymlinks(dir); err == nil {
				dir = target
			}
		}
		dir = filepath.Join(dir, part)
	}
	return dir
}

func isLink(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.Mode()&fs.ModeSymlink != 0
}

// IsFolder reports whether a path leads to a folder.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// IsWithin reports whether a path, as it is spelt, is a folder's or lies under it.
func IsWithin(path, folder string) bool {
	relative, err := filepath.Rel(folder, path)
	return err == nil && filepath.IsLocal(relative)
}

// Stem returns the name of a file without its folder and its extension.
func Stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// Abs is [filepath.Abs], but reads ".." as [Join] does.
func Abs(name string) (string, error) {
	if runtime.GOOS == "windows" {
		return filepath.Abs(name)
	}
	if filepath.IsAbs(name) {
		return Join("", name), nil
	}
	dir, err := os.Getwd()
	return Join(dir, name), err
}

// ShortPath returns a path relative to the current folder, if the file lies under it.
func ShortPath(path string) string {
	dir, _ := os.Getwd()
	if relative, err := filepath.Rel(dir, path); err == nil && filepath.IsLocal(relative) {
		return relative
	}
	return path
}
