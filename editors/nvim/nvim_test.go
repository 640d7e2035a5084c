// Package nvim_test runs the plugin's tests, the files test/*_test.lua, each in
// a headless Neovim of its own and against a freshly built server.
package nvim_test

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"bibls/internal/testenv"
)

func TestPlugin(t *testing.T) {
	nvim := testenv.Tool(t, "nvim")
	plugin, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	bin := t.TempDir()
	testenv.BuildBibls(t, bin)
	scripts, err := filepath.Glob(filepath.Join(plugin, "test", "*_test.lua"))
	if err != nil || len(scripts) == 0 {
		t.Fatalf("found no test script: %v", err)
	}
	for _, script := range scripts {
		t.Run(strings.TrimSuffix(filepath.Base(script), "_test.lua"), func(t *testing.T) {
			t.Parallel()
			ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
			defer cancel()
			command := exec.CommandContext(ctx, nvim, "--headless", "-n", "-u", filepath.Join(plugin, "test", "init.lua"))
			command.Dir = copyOfPaper(t)
			command.Env = append(os.Environ(), "BIBLS_TEST_SCRIPT="+script, "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"))
			command.Env = append(command.Env, privateFolders(t)...)
			// Standard error has all that Neovim shows, which is of use only if it stopped early.
			var shown strings.Builder
			command.Stderr = &shown
			out, err := command.Output()
			if !strings.Contains(string(out), " passed, ") {
				t.Fatalf("Neovim stopped early: %v\n%s\n%s", err, out, &shown)
			}
			if err != nil {
				t.Fatalf("%s", out)
			}
			t.Logf("%s", out)
		})
	}
}

func copyOfPaper(t *testing.T) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "a papér")
	if err := os.CopyFS(dir, os.DirFS("../testdata/paper")); err != nil {
		t.Fatal(err)
	}
	return dir
}

// privateFolders returns the variables that keep Neovim out of the user's
// folders, yet let the plugin's own build use Go's settings and cache.
func privateFolders(t *testing.T) []string {
	t.Helper()
	var env []string
	for _, name := range []string{"GOCACHE", "GOENV"} {
		value, err := exec.Command("go", "env", name).Output()
		if err != nil {
			t.Fatal(err)
		}
		env = append(env, name+"="+strings.TrimSpace(string(value)))
	}
	for _, kind := range []string{"CONFIG", "DATA", "STATE", "CACHE"} {
		env = append(env, "XDG_"+kind+"_HOME="+t.TempDir())
	}
	return env
}
