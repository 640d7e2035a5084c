package texpath

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// kpsewhichTimeout bounds the wait for an installation on a stalled file system.
const kpsewhichTimeout = 20 * time.Second

// findInstalled asks the installation for a file.
func (f *Finder) findInstalled(ctx context.Context, kind Kind, name string) (string, bool) {
	// Not every kpsewhich honours "--", and no installed file has such a name.
	if name == "" || name[0] == '-' {
		return "", false
	}
	path := f.kpsewhich(ctx, kind, "-format="+kinds[kind].format, name)
	if !filepath.IsAbs(path) || !isFile(path) {
		return "", false
	}
	return filepath.Clean(path), true
}

// Forget makes the next search for a name ask the installation again.
func (f *Finder) Forget(kind Kind, name string) {
	for question := range f.answers.Range {
		if strings.HasSuffix(question.(string), "-format="+kinds[kind].format+"\x00"+name) {
			f.answers.Delete(question)
		}
	}
}

// listInstalled returns the paths of all installed files of a kind.
func (f *Finder) listInstalled(ctx context.Context, kind Kind) []string {
	var paths []string
	for _, element := range filepath.SplitList(f.kpsewhich(ctx, kind, "-show-path="+kinds[kind].format)) {
		element = strings.TrimPrefix(element, indexed)
		if filepath.IsAbs(element) {
			paths = append(paths, filesIn(folders(ctx, element, ""), kind)...)
		}
	}
	return paths
}

// kpsewhich returns the first line that the program prints, or nothing if it is
// not installed. It runs in its own folder and without the variables of the
// kind, so that its answers hold for every project.
func (f *Finder) kpsewhich(ctx context.Context, kind Kind, args ...string) string {
	args = append([]string{"-progname=" + f.program(kind)}, args...)
	question := strings.Join(args, "\x00")
	if answer, ok := f.answers.Load(question); ok {
		return answer.(string)
	}
	program, err := exec.LookPath("kpsewhich")
	if err != nil {
		return ""
	}
	limited, cancel := context.WithTimeout(ctx, kpsewhichTimeout)
	defer cancel()
	command := exec.CommandContext(limited, program, args...)
	command.Dir = filepath.Dir(program)
	command.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool {
		name, _, _ := strings.Cut(setting, "=")
		return slices.Contains(f.variables(kind), name)
	})
	output, _ := command.Output() // it fails when it finds nothing
	line, _, _ := strings.Cut(string(output), "\n")
	line = strings.TrimSuffix(line, "\r")
	if ctx.Err() == nil {
		f.answers.Store(question, line)
	}
	return line
}
