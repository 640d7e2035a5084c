// Package emacs_test runs the manual's set-up for Eglot in Emacs, against a freshly built server.
package emacs_test

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"bibls/internal/testenv"
)

func TestSetUpOfTheManual(t *testing.T) {
	emacs := testenv.Tool(t, "emacs")
	if exec.Command(emacs, "--batch", "--funcall=package-initialize", "--eval=(require 'eglot)").Run() != nil {
		testenv.Missing(t, "Eglot", "elpa-eglot")
	}
	block := regexp.MustCompile("(?s)```elisp\n(.*?)```").FindStringSubmatch(testenv.Read(t, "../../docs/editors.md"))
	if block == nil {
		t.Fatal("the manual shows no set-up for Emacs")
	}
	home := testenv.WriteFiles(t, map[string]string{"init.el": block[1], "session.el": testenv.Read(t, "session.el")})
	if err := os.CopyFS(filepath.Join(home, "paper"), os.DirFS("../testdata/paper")); err != nil {
		t.Fatal(err)
	}
	testenv.BuildBibls(t, home)

	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	command := exec.CommandContext(ctx, emacs, "--batch", "--funcall=package-initialize", "--load=init.el", "--load=session.el")
	command.Dir = home
	command.Env = append(os.Environ(), "HOME="+home, "PATH="+home+string(os.PathListSeparator)+os.Getenv("PATH"))
	out, err := command.CombinedOutput()
	if err != nil || !strings.Contains(string(out), "The session is complete") {
		t.Fatalf("%v\n%s", err, out)
	}
}
