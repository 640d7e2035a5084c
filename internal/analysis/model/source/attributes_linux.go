package source

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

// newFileLike returns an empty temporary file beside path, with the same owner,
// group, mode and extended attributes, which include access control lists. It
// returns nil if it cannot make one, or if a hard link would keep the old file.
func newFileLike(path string, info fs.FileInfo) *os.File {
	stat := info.Sys().(*syscall.Stat_t)
	if stat.Nlink > 1 || isMountPoint(path, stat) {
		return nil
	}
	file, err := os.CreateTemp(filepath.Dir(path), ".bibls-*")
	if err != nil {
		return nil
	}
	if file.Chown(int(stat.Uid), int(stat.Gid)) == nil && file.Chmod(info.Mode()) == nil && sameAttributes(path, file.Name()) {
		return file
	}
	_ = file.Close() // it is empty
	_ = os.Remove(file.Name())
	return nil
}

// isMountPoint recognises a file that is mounted from another disk, as in a container. It cannot be renamed over.
func isMountPoint(path string, stat *syscall.Stat_t) bool {
	var folder syscall.Stat_t
	return syscall.Stat(filepath.Dir(path), &folder) == nil && folder.Dev != stat.Dev
}

func sameAttributes(a, b string) bool {
	ofA, okA := attributes(a)
	ofB, okB := attributes(b)
	return okA && okB && maps.Equal(ofA, ofB)
}

// attributes returns a file's extended attributes. Ok is false if some cannot be read.
func attributes(path string) (values map[string]string, ok bool) {
	buffer := make([]byte, 4096)
	size, err := syscall.Listxattr(path, buffer)
	if err != nil {
		return nil, err == syscall.ENOTSUP
	}
	values = map[string]string{}
	for name := range strings.FieldsFuncSeq(string(buffer[:size]), func(r rune) bool { return r == 0 }) {
		size, err := syscall.Getxattr(path, name, buffer)
		if err != nil {
			return nil, false
		}
		values[name] = string(buffer[:size])
	}
	return values, true
}
