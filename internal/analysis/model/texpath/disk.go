package texpath

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"bibls/internal/analysis/model/source"
)

// folders returns the folders that an element stands for, when dir is the
// current folder. In a//b, the // matches any run of subfolders.
func folders(ctx context.Context, element, dir string) []string {
	volume := filepath.VolumeName(element)
	parts := strings.Split(element[len(volume):], "//")
	found := []string{resolve(dir, volume+parts[0])}
	for _, part := range parts[1:] {
		found = withSubfolders(ctx, found)
		for i := range found {
			found[i] = filepath.Join(found[i], part)
		}
	}
	return found
}

func resolve(dir, name string) string {
	if filepath.IsAbs(name) || name != "" && os.IsPathSeparator(name[0]) {
		return name
	}
	return source.Join(dir, name)
}

// withSubfolders adds all folders below the given ones, level by level. It
// passes over hidden folders, and follows each link's target once.
func withSubfolders(ctx context.Context, dirs []string) []string {
	linked := map[string]bool{}
	for i := 0; i < len(dirs) && ctx.Err() == nil; i++ {
		entries, _ := os.ReadDir(dirs[i]) // a folder that cannot be read holds nothing
		for _, entry := range entries {
			path := filepath.Join(dirs[i], entry.Name())
			switch {
			case strings.HasPrefix(entry.Name(), "."):
			case entry.IsDir():
				dirs = append(dirs, path)
			case entry.Type()&fs.ModeSymlink != 0 && !isFile(path):
				if target, err := filepath.EvalSymlinks(path); err == nil && !linked[target] {
					linked[target] = true
					dirs = append(dirs, path)
				}
			}
		}
	}
	return dirs
}

// lookIn returns the first of the names in the first folder that has one. If
// none has, it tries again without regard to the case of the file's own name.
func (f *Finder) lookIn(dirs, names []string) (string, bool) {
	var paths []string
	for _, dir := range dirs {
		for _, name := range names {
			paths = append(paths, resolve(dir, name))
		}
	}
	if i := slices.IndexFunc(paths, isFile); i >= 0 {
		return paths[i], true
	}
	if fold := f.Setting("texmf_casefold_search"); fold != "" && strings.ContainsAny(fold[:1], "0f") { // kpathsea's "false"
		return "", false
	}
	for _, path := range paths {
		entries, _ := os.ReadDir(filepath.Dir(path))
		for _, entry := range entries {
			if !strings.EqualFold(entry.Name(), filepath.Base(path)) {
				continue
			}
			if other := filepath.Join(filepath.Dir(path), entry.Name()); isFile(other) {
				return other, true
			}
		}
	}
	return "", false
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

// filesIn returns the paths of the files of a kind in the given folders.
func filesIn(dirs []string, kind Kind) []string {
	var paths []string
	for _, dir := range dirs {
		entries, _ := os.ReadDir(filepath.Clean(dir))
		for _, entry := range entries {
			if !entry.IsDir() && strings.EqualFold(filepath.Ext(entry.Name()), "."+kinds[kind].format) {
				paths = append(paths, filepath.Join(dir, entry.Name()))
			}
		}
	}
	return paths
}
