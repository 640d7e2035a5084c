package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"bibls/internal/testenv"
)

// A shownCommand is a line for the shell in a block of the manual.
type shownCommand struct {
	line string
	// output is what the manual shows below the command, which may leave text out with "...".
	output string
}

var (
	codeBlock = regexp.MustCompile("(?ms)^```(?:sh|console)?\n(.*?)^```$|^```\\w+\n.*?^```$")
	// runnable leaves out the commands that install something or need another program.
	runnable = regexp.MustCompile(`^(bibls|echo) `)
)

// commandsOf returns the commands of a page that a test can run.
func commandsOf(page string) (commands []shownCommand) {
	for _, block := range codeBlock.FindAllStringSubmatch(page, -1) {
		showsOutput := false
		for line := range strings.Lines(block[1]) {
			command, prompted := strings.CutPrefix(line, "$ ")
			switch {
			case showsOutput && !prompted:
				commands[len(commands)-1].output += line
			case runnable.MatchString(command):
				commands = append(commands, shownCommand{line: strings.TrimSpace(command)})
				showsOutput = prompted
			default:
				showsOutput = false
			}
		}
	}
	return commands
}

// run fails if the command is refused, or prints something other than what is shown.
func (c shownCommand) run(t *testing.T, dir string) string {
	t.Helper()
	shell := exec.Command(testenv.Tool(t, "sh"), "-c", c.line)
	shell.Dir = dir
	output, err := shell.CombinedOutput()
	if exit, ok := errors.AsType[*exec.ExitError](err); err != nil && (!ok || exit.ExitCode() != int(statusFindings)) {
		t.Errorf("%s: %v\n%s", c.line, err, output)
	}
	rest := string(output)
	for line := range strings.Lines(strings.ReplaceAll(c.output, "...", "\n")) {
		_, after, found := strings.Cut(rest, strings.TrimSpace(line))
		if !found {
			t.Errorf("%s: the manual shows\n%s\nbut it prints\n%s", c.line, line, output)
			break
		}
		rest = after
	}
	return string(output)
}

// sampleProject returns a folder with the files that the manual's commands name.
func sampleProject(t *testing.T, page string) string {
	files := map[string]string{}
	for _, file := range txtar.Parse([]byte(testenv.Read(t, "testdata/manual.txtar"))).Files {
		files[file.Name] = string(file.Data)
	}
	examples, _ := filepath.Glob("../../docs/*.b??")
	for _, path := range examples {
		files["docs/"+filepath.Base(path)] = testenv.Read(t, path)
	}
	if strings.Contains(page, "check vancouver.bst") {
		files["vancouver.bst"] = testenv.TeXFile(t, "vancouver.bst")
	}
	if strings.Contains(page, "plainnat-custom") { // a copy that keeps the case of titles
		files["plainnat-custom.bst"] = strings.Replace(testenv.TeXFile(t, "plainnat.bst"), `title "t" change.case$`, "title", 1)
	}
	return testenv.WriteFiles(t, files)
}

func TestCommandsOfTheManualRun(t *testing.T) {
	count := 0
	for _, path := range manualPages() {
		page := testenv.Read(t, path)
		commands := commandsOf(page)
		if len(commands) == 0 || filepath.Base(path) == "tutorial.md" {
			continue
		}
		count += len(commands)
		t.Run(strings.TrimPrefix(filepath.ToSlash(path), "../../"), func(t *testing.T) {
			t.Parallel()
			dir := sampleProject(t, page)
			for _, command := range commands {
				command.run(t, dir)
			}
		})
	}
	testenv.ComparedAtLeast(t, count, 20)
}

// TestTutorial makes the reader's edits between the tutorial's commands, and finds each preview on the page.
func TestTutorial(t *testing.T) {
	edits := map[string][2]string{
		"2. Find the code that prints the names": {`"{ff }{vv~}{ll}{, jj}"`, `"{vv~}{ll}{, f.}{, jj}"`},
		"3. Make a mistake":                      {`{ " and " } { ", " } if$`, `{ " and " } 'skip$ if$`},
		"5. Mend it":                             {`{ " and " } 'skip$ if$`, `{ " and " } { "; " } if$`},
	}
	page := testenv.Read(t, "../../docs/styles/tutorial.md")
	dir := t.TempDir()
	style := filepath.Join(dir, "mine.bst")
	for _, step := range strings.Split(page, "\n## ")[1:] {
		title, _, _ := strings.Cut(step, "\n")
		if edit, ok := edits[title]; ok {
			edited := strings.Replace(testenv.Read(t, style), edit[0], edit[1], 1)
			if err := os.WriteFile(style, []byte(edited), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		for _, command := range commandsOf(step) {
			command.run(t, dir)
		}
		preview := shownCommand{line: "bibls preview refs.bib 2>&1 | grep '^.1. '"}.run(t, dir)
		if preview == "" || strings.Contains(step, "\n[1] ") && !strings.Contains(step, preview) {
			t.Errorf("after %q the preview is %q", title, preview)
		}
	}
}

func TestLineForBashRegistersCompletion(t *testing.T) {
	page := testenv.Read(t, "../../docs/command-line/automation.md")
	row := regexp.MustCompile("(?m)^\\| bash.*`(.+)` \\|$").FindStringSubmatch(page)
	if row == nil {
		t.Fatal("the manual has no line for bash")
	}
	output, err := exec.Command(testenv.Tool(t, "bash"), "-c", row[1]+" && complete -p bibls").CombinedOutput()
	if err != nil || !strings.Contains(string(output), " -F ") {
		t.Errorf("%s: %v\n%s", row[1], err, output)
	}
}

// TestHooksOfTheManualRun runs the command of each hook as pre-commit does, with the files after it.
func TestHooksOfTheManualRun(t *testing.T) {
	page := testenv.Read(t, "../../docs/command-line/automation.md")
	definitions := testenv.Read(t, "../../.pre-commit-hooks.yaml")
	hooks := regexp.MustCompile(`(?s)- id: (\S+).*?entry: ([^\n]+)`).FindAllStringSubmatch(definitions, -1)
	dir := sampleProject(t, page)
	for _, hook := range hooks {
		id, entry := hook[1], hook[2]
		if !strings.Contains(page, "| `"+id+"` | `"+entry+"` |") {
			t.Errorf("the manual does not say that %s runs %s", id, entry)
		}
		shownCommand{line: entry + " refs.bib journal.bst"}.run(t, dir)
	}
	testenv.ComparedAtLeast(t, len(hooks), 2)
}

// TestBenchmarksOfTheManualExist is needed because `go test` succeeds when a pattern matches nothing.
func TestBenchmarksOfTheManualExist(t *testing.T) {
	shown := regexp.MustCompile(`go test (\./\S+) -run '\^\$' -bench ([\w.]+)`)
	count := 0
	for _, path := range manualPages() {
		for _, command := range shown.FindAllStringSubmatch(testenv.Read(t, path), -1) {
			count++
			benchmark := regexp.MustCompile(`func Benchmark\w*` + command[2])
			files, _ := filepath.Glob(filepath.Join("../..", command[1], "*_test.go"))
			if !slices.ContainsFunc(files, func(file string) bool { return benchmark.MatchString(testenv.Read(t, file)) }) {
				t.Errorf("%s: %s runs nothing", path, command[0])
			}
		}
	}
	testenv.ComparedAtLeast(t, count, 3)
}
