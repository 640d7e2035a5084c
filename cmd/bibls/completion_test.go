package main

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"bibls/internal/testenv"
)

func TestEveryFlagWithAValueCompletes(t *testing.T) {
	used := map[string]bool{}
	for _, command := range newRootCommand().Commands() {
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			used[flag.Name], used[command.Name()+" "+flag.Name] = true, true
			if _, ok := command.GetFlagCompletionFunc(flag.Name); !ok && flag.NoOptDefVal == "" {
				t.Errorf("%s --%s lacks an entry in flagCompletions", command.Name(), flag.Name)
			}
		})
	}
	for key := range flagCompletions {
		if !used[key] {
			t.Errorf("flagCompletions has %q, which is no flag", key)
		}
	}
}

func TestOfferedValuesAreAccepted(t *testing.T) {
	path := filepath.Join(testenv.WriteFiles(t, map[string]string{"empty.bib": ""}), "empty.bib")
	for subcommand, flags := range map[string][]string{
		"check":   {"format", "dialect", "fail-on"},
		"names":   {"format", "dialect"},
		"preview": {"format"},
		"fmt":     {"dialect", "align", "types", "fields", "delimiters"},
	} {
		for _, flag := range flags {
			var offered strings.Builder
			if err := execute(t.Context(), &offered, cobra.ShellCompRequestCmd, subcommand, "--"+flag, ""); err != nil {
				t.Fatal(err)
			}
			values, _, _ := strings.Cut(offered.String(), ":")
			if len(strings.Fields(values)) < 2 {
				t.Errorf("%s --%s offers only %q", subcommand, flag, values)
			}
			for value := range strings.FieldsSeq(values) {
				err := execute(t.Context(), io.Discard, subcommand, "--"+flag, value, path)
				if err != nil && !errors.Is(err, statusFindings) {
					t.Errorf("%s --%s %s: %v", subcommand, flag, value, err)
				}
			}
		}
	}
}

func execute(ctx context.Context, out io.Writer, args ...string) error {
	root := newRootCommand()
	root.SetArgs(args)
	root.SetOut(out)
	root.SetErr(io.Discard)
	return root.ExecuteContext(ctx)
}
