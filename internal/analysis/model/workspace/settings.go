package workspace

import (
	"path/filepath"

	"bibls/internal/analysis/model/config"
	"bibls/internal/analysis/model/exclude"
	"bibls/internal/analysis/model/source"
)

// Settings returns the settings for a file: the editor's, overridden by the
// nearest bibls.toml, overridden by flags.
func (s *Snapshot) Settings(path string) *config.Settings {
	return s.layout.settings.get(s.Dir(path), func() *config.Settings {
		var project *config.Layer
		if file := s.ConfigFile(path); file != nil {
			project = s.ReadConfig(file)
		}
		return config.Merge(s.client, project, s.workspace.options.Flags)
	})
}

// IsExcluded reports whether the settings exclude a file from checks.
func (s *Snapshot) IsExcluded(path string) bool {
	settings := s.Settings(path)
	return len(settings.Exclude) > 0 && exclude.Parse(s.baseOf(settings.ExcludeFrom, path), settings.Exclude).Cover(path)
}

// ConfigFile returns the bibls.toml in a file's folder or the nearest above it, or nil.
func (s *Snapshot) ConfigFile(path string) *source.File {
	for dir := s.Dir(path); dir != ""; dir = parentOf(dir) {
		if file, err := s.File(filepath.Join(dir, source.ConfigName)); err == nil {
			return file
		}
	}
	return nil
}

// ReadConfig returns the settings and the problems of a bibls.toml.
func (s *Snapshot) ReadConfig(file *source.File) *config.Layer {
	return source.Derived(file, func() *config.Layer { return config.Read(file, s.Codes()) })
}

// Codes returns the diagnostic codes that settings may name.
func (s *Snapshot) Codes() []string { return s.workspace.options.Codes }

// parentOf returns "" for the top of the file system.
func parentOf(dir string) string {
	if parent := filepath.Dir(dir); parent != dir {
		return parent
	}
	return ""
}

// baseOf returns the folder in which a layer's relative paths start, for the file at path.
func (s *Snapshot) baseOf(layer *config.Layer, path string) string {
	if layer.Dir != "" {
		return layer.Dir
	}
	if root, ok := s.rootOf(path); ok {
		return root
	}
	return s.Dir(path)
}
