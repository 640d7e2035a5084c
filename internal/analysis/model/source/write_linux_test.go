package source

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"bibls/internal/testenv"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func statOf(t *testing.T, path string) (stat syscall.Stat_t) {
	must(t, syscall.Stat(path, &stat))
	return stat
}

func TestWritingKeepsLinksOwnerAndAttributes(t *testing.T) {
	t.Chdir(testenv.WriteFiles(t, map[string]string{"linked.bib": "a long old text", "owned.bib": "old", "tagged.bib": "old"}))
	must(t, os.Link("linked.bib", "twin.bib"))
	must(t, os.Symlink("later.bib", "dangling.bib"))
	_ = os.Chown("owned.bib", nobody, nobody) // only root may
	owner := statOf(t, "owned.bib")
	tagged := syscall.Setxattr("tagged.bib", "user.tag", []byte("red"), 0) == nil
	defer syscall.Umask(syscall.Umask(0o077))
	for _, name := range []string{"linked.bib", "owned.bib", "tagged.bib", "dangling.bib"} {
		must(t, WriteFile(name, []byte("new")))
	}
	for _, name := range []string{"twin.bib", "owned.bib", "tagged.bib", "later.bib"} {
		if got := testenv.Read(t, name); got != "new" {
			t.Errorf("%s holds %q", name, got)
		}
	}
	if now := statOf(t, "owned.bib"); now.Uid != owner.Uid || now.Gid != owner.Gid || now.Mode != owner.Mode {
		t.Errorf("%+v became %+v", owner, now)
	}
	if values, _ := attributes("tagged.bib"); tagged && values["user.tag"] != "red" {
		t.Errorf("the attributes are %v", values)
	}
	if mode := statOf(t, "later.bib").Mode & 0o777; mode != 0o600 {
		t.Errorf("a new file has mode %o", mode)
	}
	if left, _ := filepath.Glob(".bibls*"); left != nil {
		t.Errorf("%v is left", left)
	}
}

func TestSaveRefusesAChangedFile(t *testing.T) {
	t.Chdir(testenv.WriteFiles(t, map[string]string{"plain.bib": "old", "linked.bib": "old"}))
	must(t, os.Link("linked.bib", "twin.bib"))
	for _, name := range []string{"plain.bib", "linked.bib"} {
		file, err := Read(name)
		must(t, err)
		must(t, os.WriteFile(name, []byte("odd"), 0))
		if err := file.Save("new"); !errors.Is(err, ErrChanged) || testenv.Read(t, name) != "odd" {
			t.Errorf("%s: %v", name, err)
		}
		must(t, os.Remove(name))
		if err := file.Save("new"); !errors.Is(err, ErrChanged) {
			t.Errorf("%s, removed: %v", name, err)
		}
	}
}

const nobody = 65534

// TestWritingAsAnOrdinaryUser runs itself again and gives up root's rights there, since they would hide every fault.
func TestWritingAsAnOrdinaryUser(t *testing.T) {
	if os.Getenv("BIBLS_TEST_CHILD") == "" {
		child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Dir = testenv.WriteFiles(t, map[string]string{"locked/job.bbl": "old", "locked/refs.bib": "old", "theirs.bib": "old", "shared.bib": "old"})
		child.Env = append(os.Environ(), "BIBLS_TEST_CHILD=1")
		if output, err := child.CombinedOutput(); err != nil {
			t.Errorf("%v\n%s", err, output)
		}
		return
	}
	modes := map[string]os.FileMode{".": 0o777, "locked": 0o555, "locked/job.bbl": 0o666, "locked/refs.bib": 0o666, "shared.bib": 0o666}
	for name, mode := range modes {
		must(t, os.Chmod(name, mode))
	}
	owner := statOf(t, "shared.bib").Uid
	if owner == 0 {
		must(t, syscall.Setuid(nobody))
	} else {
		must(t, os.Chmod("theirs.bib", 0o464))
		defer os.Chmod("locked", 0o755) //nolint:errcheck // so that the folder can be removed
	}
	must(t, WriteDerived("locked/job.bbl", "new"))
	must(t, WriteFile("locked/refs.bib", []byte("new")))
	must(t, WriteFile("shared.bib", []byte("new")))
	if err := WriteFile("theirs.bib", []byte("new")); !errors.Is(err, os.ErrPermission) {
		t.Errorf("another's file: %v", err)
	}
	for name, want := range map[string]string{"locked/job.bbl": "new", "locked/refs.bib": "new", "shared.bib": "new", "theirs.bib": "old"} {
		if got := testenv.Read(t, name); got != want || statOf(t, name).Uid != owner {
			t.Errorf("%s holds %q, and belongs to %d", name, got, statOf(t, name).Uid)
		}
	}
}

func TestParentsAreThoseOfTheSystem(t *testing.T) {
	dir := RealPath(testenv.WriteFiles(t, map[string]string{"real/paper/x": ""}))
	must(t, os.Symlink("real/paper", filepath.Join(dir, "link")))
	must(t, os.Symlink("loop", filepath.Join(dir, "loop")))
	t.Chdir(filepath.Join(dir, "link"))
	for name, want := range map[string]string{"../a": "real/a", "a": "link/a", "../../link/../a..b": "real/a..b", dir + "/link/..": "real"} {
		if got, _ := Abs(name); got != filepath.Join(dir, want) {
			t.Errorf("%s is %s, want %s", name, got, want)
		}
	}
	if err := WriteFile(filepath.Join(dir, "loop"), nil); err == nil {
		t.Error("a circle of links was written")
	}
}

func TestInstalledTrees(t *testing.T) {
	for path, want := range map[string]bool{
		"/usr/share/texlive/texmf-dist/bibtex/bst/base/plain.bst":  true,
		"C:/Program Files/MiKTeX 2.9/bibtex/bst/base/plain.bst":    true,
		"/home/ina/.miktex/texmfs/install/bibtex/bib/base/own.bib": true,
		"/home/ina/miktex/notes/refs.bib":                          false,
		"/home/ina/texmf/bibtex/bib/refs.bib":                      false,
	} {
		if isInstalled(path) != want {
			t.Errorf("%s: want %v", path, want)
		}
	}
}
