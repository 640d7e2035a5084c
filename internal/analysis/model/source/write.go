package source

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"bibls/internal/syntax/charset"
)

// Save replaces the file on disk by text, in the file's encoding, as [WriteFile]
// does. It fails with [ErrChanged] if the disk no longer holds this version.
func (f *File) Save(text string) error {
	data, err := f.encode(text)
	if err != nil {
		return pathError("write", f.Path, err)
	}
	return write{data: data, durable: true, replaces: f}.to(f.Path)
}

// encode returns the bytes of a text in the file's encoding. For plain UTF-8 that needs no copy.
func (f *File) encode(text string) (string, error) {
	if f.Encoding.Form == charset.UTF8 && !f.Encoding.BOM {
		return text, nil
	}
	data, err := f.Encoding.Encode(text)
	return string(data), err
}

// SaveAsUTF8 is [File.Save] for the same text in another encoding.
func (f *File) SaveAsUTF8() error {
	return write{data: f.Text.String(), durable: true, replaces: f}.to(f.Path)
}

// WriteFile writes a file so that after a failure the old content is whole. It
// keeps the file's links, owner, mode and attributes, and refuses a read-only
// file. A new file gets its mode from the umask.
func WriteFile(path string, data []byte) error {
	return write{data: string(data), durable: true}.to(path)
}

// WriteDerived is [WriteFile] for a file that can be made again. It does not
// wait until the text is on the disk, makes no backup, and also writes to a device.
func WriteDerived(path, text string) error { return write{data: text}.to(path) }

// A write is new content for a file.
type write struct {
	data    string
	durable bool
	// replaces, if set, is the version that the disk must still hold.
	replaces *File
}

func (w write) to(path string) error {
	target := RealPath(path)
	info, err := os.Stat(target)
	switch {
	case errors.Is(err, fs.ErrNotExist) && w.replaces != nil:
		err = ErrChanged
	case errors.Is(err, fs.ErrNotExist):
		err = w.create(target)
	case err != nil:
	case info.Mode().IsRegular():
		err = w.update(target, info)
	case w.durable || info.IsDir():
		err = errors.New("not a regular file")
	default:
		err = os.WriteFile(target, []byte(w.data), 0)
	}
	if err != nil {
		return pathError("write", path, err)
	}
	return nil
}

func (w write) create(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	err = cmp.Or(w.fill(file), file.Close()) // both run, and the first error counts
	if err != nil {
		_ = os.Remove(path) // the first error is the one to tell
	}
	return err
}

// fill makes the data the whole content of an open file.
func (w write) fill(file *os.File) error {
	_, err := file.Seek(0, io.SeekStart)
	if err == nil {
		_, err = file.WriteString(w.data)
	}
	if err == nil {
		err = file.Truncate(int64(len(w.data)))
	}
	if err == nil && w.durable {
		err = file.Sync()
	}
	return err
}

var errReadOnly = errors.New("the file is read-only")

// openForWriting fails if the user may not write a file. Renaming another over it would succeed all the same.
func openForWriting(path string, info fs.FileInfo) (*os.File, error) {
	// The administrator may write any file, but the mode shows the owner's wish.
	if info.Mode().Perm()&0o222 == 0 {
		return nil, errReadOnly
	}
	return os.OpenFile(path, os.O_WRONLY, 0)
}

// update renames a new file over the old one, which is atomic. Where the new
// one cannot be like the old in all but its content, it writes in place.
func (w write) update(path string, info fs.FileInfo) error {
	old, err := openForWriting(path, info)
	if err != nil {
		return err
	}
	defer old.Close()
	temporary := newFileLike(path, info)
	if temporary == nil {
		return cmp.Or(w.overwrite(old), old.Close())
	}
	err = cmp.Or(w.fill(temporary), temporary.Close())
	if err == nil {
		err = w.checkUnchanged(path, info)
	}
	if err == nil {
		err = os.Rename(temporary.Name(), path)
	}
	if err != nil {
		_ = os.Remove(temporary.Name()) // the first error is the one to tell
	}
	return err
}

// checkUnchanged is the last step before the old content goes. Comparing takes
// a while, so it ends with a look at what has happened since info was taken.
func (w write) checkUnchanged(path string, info fs.FileInfo) error {
	if w.replaces == nil {
		return nil
	}
	if !w.replaces.IsCurrent() {
		return ErrChanged
	}
	now, err := os.Stat(path)
	if err != nil || !LooksSame(info, now) {
		return ErrChanged
	}
	return nil
}

// LooksSame reports whether two looks at a path show one file of one size and time.
func LooksSame(a, b fs.FileInfo) bool {
	return a.Size() == b.Size() && a.ModTime().Equal(b.ModTime()) && os.SameFile(a, b)
}

// overwrite writes in place. Meanwhile a backup holds the old content.
func (w write) overwrite(file *os.File) error {
	if !w.durable {
		return w.fill(file)
	}
	info, err := file.Stat()
	if err != nil {
		return err
	}
	old, err := os.ReadFile(file.Name())
	if err != nil {
		return err
	}
	restore := write{data: string(old), durable: true}
	backup, err := restore.backUp(file.Name())
	if err != nil {
		return err
	}
	err = w.checkUnchanged(file.Name(), info)
	if err == nil {
		err = w.fill(file)
		if err != nil && restore.fill(file) != nil {
			return fmt.Errorf("%v; the old content is in %s", err, backup) //nolint:errorlint // pathError would keep only what is wrapped
		}
	}
	_ = os.Remove(backup) // one that is left does no harm
	return err
}

// backUp saves the data beside a file or, if its folder is read-only, among the temporary files.
func (w write) backUp(path string) (backup string, err error) {
	file, err := os.CreateTemp(filepath.Dir(path), ".bibls-backup-*")
	if err != nil {
		file, err = os.CreateTemp("", "bibls-backup-*")
	}
	if err != nil {
		return "", err
	}
	err = cmp.Or(w.fill(file), file.Close())
	if err != nil {
		_ = os.Remove(file.Name()) // the first error is the one to tell
	}
	return file.Name(), err
}
