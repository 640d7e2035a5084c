package main

import (
	"errors"
	"flag"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"bibls/internal/testenv"
)

var update = flag.Bool("update", false, "rewrite the expected output in testdata")

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"bibls": main})
}

// TestScripts runs testdata/script. Besides testscript's own commands there are
//
//	needs TOOL...          skip without these programs, or fail in CI
//	texlive FILE...        copy these files of TeX Live into the folder
//	status N PROGRAM ARGS  run a program that must exit with status N
func TestScripts(t *testing.T) {
	type testKey struct{}
	test := func(ts *testscript.TestScript) testing.TB { return ts.Value(testKey{}).(testing.TB) }
	testscript.Run(t, testscript.Params{
		Dir:           "testdata/script",
		UpdateScripts: *update,
		Setup: func(env *testscript.Env) error {
			env.Values[testKey{}] = env.T()
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"needs": func(ts *testscript.TestScript, _ bool, tools []string) {
				for _, tool := range tools {
					testenv.Tool(test(ts), tool)
				}
			},
			"texlive": func(ts *testscript.TestScript, _ bool, names []string) {
				for _, name := range names {
					ts.Check(ts.Exec("cp", testenv.TeXPath(test(ts), name), name))
				}
			},
			"status": expectStatus,
		},
	})
}

func expectStatus(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}
