package dropin

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"bibls/internal/analysis/model/source"
	"bibls/internal/vm"
	"bibls/internal/vm/engine"
)

// size returns a size that the environment or texmf.cnf sets, or zero. As in BibTeX, it
// cannot go below a least value.
func (c *Command) size(name string, least int) int {
	text := c.finder.Setting(name)
	if text == "" {
		return 0
	}
	size := engine.LeadingInteger(text)
	if size <= 0 {
		fmt.Fprintf(c.Stderr, "%s: Bad value (%d) in environment or texmf.cnf for %s, keeping %d.\n", c.Engine.Kind, size, name, least)
	}
	return min(max(size, least), vm.MaxInput)
}

// mayWrite applies TeX Live's setting openout_any. Documents may run bibtex by
// restricted shell escape, and the setting keeps them within their folder.
func (c *Command) mayWrite(ctx context.Context, name string) error {
	parts := strings.Split(filepath.ToSlash(name), "/")
	hidden := slices.ContainsFunc(parts, func(part string) bool {
		return strings.HasPrefix(part, ".") && part != "." && part != ".."
	})
	output := c.finder.Setting("TEXMFOUTPUT")
	inOutput := output != "" && strings.HasPrefix(name, filepath.Clean(output)+string(filepath.Separator))
	outside := slices.Contains(parts, "..") || filepath.IsAbs(name) && !inOutput
	if !hidden && !outside {
		return nil
	}
	// The first letter decides: a, y or 1 allow any file, and r, n or 0 any but hidden ones.
	setting := c.finder.Variable(ctx, "openout_any")
	if setting == "" || strings.Contains("ay1", setting[:1]) || !hidden && strings.Contains("rn0", setting[:1]) {
		return nil
	}
	return fmt.Errorf("not writing to %s (openout_any = %s)", name, setting)
}

// write writes an output file or, if that fails, one of the same name in the folder TEXMFOUTPUT.
func (c *Command) write(ctx context.Context, name, text string) error {
	err := source.WriteDerived(name, text)
	if err == nil || filepath.IsAbs(name) {
		return err
	}
	dir := c.finder.Variable(ctx, "TEXMFOUTPUT")
	if dir != "" && source.WriteDerived(source.Join(dir, name), text) == nil {
		return nil
	}
	return err
}
