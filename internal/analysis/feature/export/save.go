package export

import (
	"fmt"

	"bibls/internal/analysis/model/source"
)

// Save writes the export in its encoding. It refuses to overwrite a file that the export has read.
func (r *Result) Save(path string) error {
	for _, original := range r.Sources {
		if source.SameFile(original.Path, path) {
			return fmt.Errorf("%s is read for this export, and writing it would lose the rest of it; choose another name", path)
		}
	}
	data, err := r.Encoding.Encode(r.Text)
	if err != nil {
		return err
	}
	return source.WriteFile(path, data)
}
