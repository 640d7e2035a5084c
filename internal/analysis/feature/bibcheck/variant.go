package bibcheck

import (
	"slices"
	"strconv"
	"strings"
	"sync"

	"bibls/internal/analysis/feature/bibcheck/incremental"
	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/workspace"
)

// A variant is a group of projects whose items have the same findings, so that they are checked once.
type variant struct {
	projects []*workspace.Project
	setting  render.Setting
	// files names the dialect, the style and the databases, and number tells apart the variants that share them.
	files  string
	number int
}

// maxSettings bounds the settings that the same files are checked under. A
// folder may hold hundreds of documents on one database, each with a preamble of its own.
const maxSettings = 16

// variantsOf groups projects, in their order.
func variantsOf(projects []*workspace.Project) []*variant {
	var variants []*variant
	byFiles := map[string][]*variant{}
	for _, project := range projects {
		files := filesOf(project)
		alike := byFiles[files]
		if len(alike) == maxSettings {
			continue
		}
		setting := project.Typesetting()
		i := slices.IndexFunc(alike, func(v *variant) bool { return v.setting.Key() == setting.Key() })
		if i >= 0 {
			alike[i].projects = append(alike[i].projects, project)
			continue
		}
		v := &variant{[]*workspace.Project{project}, setting, files, len(alike)}
		byFiles[files] = append(alike, v)
		variants = append(variants, v)
	}
	return variants
}

func filesOf(project *workspace.Project) string {
	parts := []string{project.Dialect.String(), project.Bibliography.System.OwnReader()}
	if project.Style != nil {
		parts = append(parts, project.Style.File.Path)
	}
	for _, file := range project.Databases {
		parts = append(parts, file.Path)
	}
	for _, missing := range project.Missing {
		parts = append(parts, missing.Name)
	}
	return strings.Join(parts, "\x00")
}

// A variantCache is what a variant keeps from one snapshot to the next.
type variantCache struct {
	incremental.Cache

	mu      sync.Mutex
	setting *render.Setting
}

// cache returns the variant's findings so far, and the environment to bring them up to date with.
func (v *variant) cache(s *workspace.Snapshot) (*incremental.Cache, environment) {
	project := v.projects[0]
	last := project.Databases[len(project.Databases)-1]
	c := workspace.Memo[variantCache](s, last.Path, v.files+strconv.Itoa(v.number))
	c.mu.Lock()
	defer c.mu.Unlock()
	// Environments are compared with ==, so a setting that says the same must stay the same pointer.
	if c.setting == nil || c.setting.Key() != v.setting.Key() {
		c.setting = new(v.setting)
	}
	return &c.Cache, environmentOf(project, c.setting)
}
