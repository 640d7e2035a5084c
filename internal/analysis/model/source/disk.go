package source

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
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

// savedForm tells from its first bytes whether the file at path is UTF-16, and says UTF8 otherwise.
func savedForm(path string) charset.Form {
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

// ErrChanged is the error for a file that is no longer as it was read.
var ErrChanged = errors.New("the file has changed since it was read")

// IsCurrent reports whether the disk holds exactly this version. It compares
// the bytes, since a size and a time can stay the same across a change.
func (f *File) IsCurrent() bool {
	want, err := f.encode(f.Text.String())
	return err == nil && holds(f.Path, want)
}

// holds compares piece by piece, so that a large file is not in memory twice.
func holds(path, want string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() != int64(len(want)) {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	piece := make([]byte, min(len(want)+1, 64<<10))
	for {
		n, err := file.Read(piece)
		if n > len(want) || string(piece[:n]) != want[:n] {
			return false
		}
		want = want[n:]
		if err != nil {
			return errors.Is(err, io.EOF) && want == ""
		}
	}
}

// pathError names the user's file in err, in place of a system call or a temporary file.
func pathError(verb, path string, err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return &fs.PathError{Op: "cannot " + verb, Path: path, Err: err}
}

// SpeltAs puts the user's spelling of a path into an error about that path.
func SpeltAs(err error, name string) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return &fs.PathError{Op: failure.Op, Path: name, Err: failure.Err}
	}
	return err
}
