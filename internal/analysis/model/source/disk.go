package source

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"bibls/internal/syntax/charset"
)

// MaxSize is the size of the largest file that is read.
const MaxSize = 512 << 20

// ErrTooLarge is the error for a text of more than MaxSize bytes.
var ErrTooLarge = fmt.Errorf("the file is larger than the limit of %d MiB", MaxSize>>20)

// Read reads and decodes a file. An error is a *fs.PathError.
func Read(path string) (*File, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
	case !info.Mode().IsRegular(): // opening a named pipe would block
		err = errors.New("not a regular file")
	case info.Size() > MaxSize:
		err = ErrTooLarge
	}
	if err != nil {
		return nil, pathError("read", path, err)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, pathError("read", path, err)
	}
	defer f.Close()
	return decode(path, f, int(info.Size()))
}

// ReadFrom reads and decodes a stream as the file with that path.
func ReadFrom(path string, r io.Reader) (*File, error) { return decode(path, r, 0) }

func decode(path string, r io.Reader, sizeHint int) (*File, error) {
	var data strings.Builder
	data.Grow(sizeHint)
	n, err := io.Copy(&data, io.LimitReader(r, MaxSize+1))
	if err == nil && n > MaxSize {
		err = ErrTooLarge
	}
	if err != nil {
		return nil, pathError("read", path, err)
	}
	text, encoding, err := charset.Decode(data.String())
	if err != nil {
		return nil, pathError("read", path, err)
	}
	file := New(path, KindOf(path), text)
	file.Encoding = encoding
	return file, nil
}

// SavedForm tells from its first bytes whether the file at path is UTF-16, and says UTF8 otherwise.
func SavedForm(path string) charset.Form {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return charset.UTF8
	}
	f, err := os.Open(path)
	if err != nil {
		return charset.UTF8
	}
	defer f.Close()
	head := make([]byte, 512)    // enough to see the zero bytes of UTF-16 that has no byte order mark
	n, _ := io.ReadFull(f, head) // a shorter file is fine
	return charset.Sniff(string(head[:n]))
}

// Save replaces the file on disk by text, in the file's encoding.
func (f *File) Save(text string) error {
	data, err := f.Encoding.Encode(text)
	if err != nil {
		return pathError("write", f.Path, err)
	}
	return WriteFile(f.Path, data)
}

// WriteFile writes a file atomically: after a failure the old content is whole.
// It keeps the mode, writes through a symbolic link, and refuses a read-only file.
func WriteFile(path string, data []byte) error { return replace(path, string(data), true) }

// WriteDerived is [WriteFile] for a file that can be made again: it does not
// wait until the text is on the disk.
func WriteDerived(path, text string) error { return replace(path, text, false) }

// replace writes a temporary file, and renames it to path.
func replace(path, text string, durable bool) error {
	target := path
	mode := fs.FileMode(0o644)
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	if info, err := os.Stat(target); err == nil {
		mode = info.Mode().Perm()
		if !info.Mode().IsRegular() {
			return pathError("write", path, errors.New("not a regular file"))
		}
		// A rename would succeed all the same, against the owner's wish.
		if mode&0o200 == 0 {
			return pathError("write", path, errors.New("the file is read-only"))
		}
	}
	temporary, err := os.CreateTemp(filepath.Dir(target), ".bibls-*")
	if err != nil {
		return pathError("write", path, err)
	}
	_, err = temporary.WriteString(text)
	if err == nil && durable {
		err = temporary.Sync()
	}
	err = cmp.Or(err, temporary.Chmod(mode), temporary.Close()) // all of these run, and the first error counts
	if err == nil {
		err = os.Rename(temporary.Name(), target)
	}
	if err != nil {
		_ = os.Remove(temporary.Name()) // the first error is the one to tell
		return pathError("write", path, err)
	}
	return nil
}

// pathError names the user's file in err, in place of a system call or a temporary file.
func pathError(verb, path string, err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return &fs.PathError{Op: "cannot " + verb, Path: path, Err: err}
}

// SameFile reports whether two paths lead to one existing file.
func SameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// ShortPath returns a path relative to the current folder, if the file lies under it.
func ShortPath(path string) string {
	dir, _ := os.Getwd()
	if relative, err := filepath.Rel(dir, path); err == nil && filepath.IsLocal(relative) {
		return relative
	}
	return path
}
