package job

import (
	"os"

	"bibls/internal/analysis/model/source"
	"bibls/internal/analysis/model/workspace"
)

// Open is [Resolve] for files on disk, as a command line names them. It sets
// the target's Files, and its Dir to the current folder.
func Open(w *workspace.Workspace, paths []string, target Target) (*Job, error) {
	target.Dir, _ = os.Getwd() // without one, a style is looked for beside the files
	for _, given := range paths {
		path, err := source.Abs(given)
		if err != nil {
			return nil, err
		}
		file, err := w.Snapshot().File(path)
		if err != nil {
			return nil, source.SpeltAs(err, given)
		}
		w.Put(file) // so that it counts for the other files, wherever they are
		target.Files = append(target.Files, file)
	}
	return Resolve(w.Snapshot(), target)
}
