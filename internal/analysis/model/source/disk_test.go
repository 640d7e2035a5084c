package source

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"bibls/internal/testenv"
)

func TestSaveKeepsEncodingModeAndLink(t *testing.T) {
	dir := testenv.WriteFiles(t, map[string]string{"real.bib": "\xE9\r\n"})
	target, link := filepath.Join(dir, "real.bib"), filepath.Join(dir, "link.bib")
	if err := os.Symlink(target, link); err != nil {
		t.Skip("no symbolic links here:", err)
	}
	if err := os.Chmod(target, 0o600); err != nil {
		t.Fatal(err)
	}
	file, err := Read(link)
	if err != nil {
		t.Fatal(err)
	}
	if err := file.Save(file.Text.String() + "ü" + file.LineEnd()); err != nil {
		t.Fatal(err)
	}
	if err := file.Save("李"); err == nil {
		t.Error("a character outside the encoding was saved")
	}
	info, _ := os.Stat(target)
	entries, _ := os.ReadDir(dir)
	if got := testenv.Read(t, target); got != "\xE9\r\n\xFC\r\n" || info.Mode().Perm() != 0o600 || len(entries) != 2 {
		t.Errorf("saved %q with mode %v among %v", got, info.Mode(), entries)
	}
}

func TestReadNamesTheCause(t *testing.T) {
	dir := testenv.WriteFiles(t, map[string]string{"image.bib": "\x89PNG\x00\x00\x00\x01", "huge.bib": "", "folder.bib/x": ""})
	if err := os.Truncate(filepath.Join(dir, "huge.bib"), MaxSize+1); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{"image.bib": "binary", "huge.bib": "limit of 512 MiB", "folder.bib": "not a regular file"} {
		_, err := Read(filepath.Join(dir, name))
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
