package main

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/model/embedded"
	"bibls/internal/analysis/model/job"
	"bibls/internal/analysis/model/schema"
	"bibls/internal/syntax/bibfmt"
	"bibls/internal/syntax/display"
	"bibls/internal/vm"
	"bibls/internal/vm/engine"
	"bibls/syntax/bib"
)

// flagCompletions has every flag that takes a value: by its name, or after its
// subcommand's name where they differ.
var flagCompletions = map[string]cobra.CompletionFunc{
	"style":          completeStyle,
	"dialect":        oneOf(words("bibtex", "biblatex")),
	"engine":         oneOf(words(engine.Names...)),
	"cite":           listOf(entryKeys),
	"entry":          oneOf(entryKeys),
	"trace-entry":    listOf(entryKeys),
	"trace-function": listOf(functionNames),
	"database":       filesEndingIn("bib"),
	"output":         filesEndingIn("bib"),
	"stdin-filename": filesEndingIn("bib", "bst"),
	"log-file":       cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault),
	"fail-on":        oneOf(words(slices.Concat(severities, []string{"never"})...)),
	"min-severity":   oneOf(words(severities...)),
	"rule":           listOf(words(languages.Codes()...)),
	"exclude":        cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault),
	"check format":   oneOf(words("text", "json", "github")),
	"diff format":    oneOf(words("text", "json")),
	"bibliography":   oneOf(bibliographyNames),
	"names format":   oneOf(words("text", "json")),
	"preview format": oneOf(words("text", "markdown", "html", "bbl")),
	"align":          oneOf(words(bibfmt.Equals, bibfmt.Values, bibfmt.None)),
	"types":          oneOf(words(bibfmt.Lower, bibfmt.Upper, bibfmt.Keep)),
	"fields":         oneOf(words(bibfmt.Lower, bibfmt.Upper, bibfmt.Keep)),
	"delimiters":     oneOf(words(bibfmt.Keep, bibfmt.Braces, bibfmt.Quotes)),
	"order":          listOf(fieldNames),
	"sort":           listOf(sortKeys),
	"indent":         cobra.NoFileCompletions,
	"width":          cobra.NoFileCompletions,
}

// addCompletion adds the completion subcommand, and tells it about the others.
func addCompletion(root *cobra.Command) {
	for _, command := range root.Commands() {
		if command.ValidArgsFunction == nil {
			command.ValidArgsFunction = cobra.NoFileCompletions
		}
		for key, complete := range flagCompletions {
			if flag := strings.TrimPrefix(key, command.Name()+" "); command.Flags().Lookup(flag) != nil {
				cobra.CheckErr(command.RegisterFlagCompletionFunc(flag, complete))
			}
		}
	}
	root.InitDefaultCompletionCmd()
	completion, _, _ := root.Find([]string{"completion"})
	completion.Short = "Print the completion script for a shell"
	// Left alone, a mistyped shell would print the help into the user's script, with status 0.
	completion.Args = cobra.ArbitraryArgs
	completion.RunE = func(*cobra.Command, []string) error {
		return errors.New("name one of the shells bash, zsh, fish and powershell, as in 'bibls completion bash'")
	}
}

func filesEndingIn(extensions ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(extensions, cobra.ShellCompDirectiveFilterFileExt)
}

// A wordSource returns the words that a flag can take, given the rest of the command line.
type wordSource func(command *cobra.Command, paths []string) []string

func words(all ...string) wordSource {
	return func(*cobra.Command, []string) []string { return all }
}

func oneOf(all wordSource) cobra.CompletionFunc {
	return func(command *cobra.Command, paths []string, typed string) ([]string, cobra.ShellCompDirective) {
		return matching(all(command, paths), typed, nil), cobra.ShellCompDirectiveNoFileComp
	}
}

// listOf completes the last of some words with commas between them.
func listOf(all wordSource) cobra.CompletionFunc {
	return func(command *cobra.Command, paths []string, typed string) ([]string, cobra.ShellCompDirective) {
		last := strings.LastIndexByte(typed, ',') + 1
		found := matching(all(command, paths), typed[last:], strings.Split(typed[:last], ","))
		for i := range found {
			found[i] = typed[:last] + found[i]
		}
		return found, cobra.ShellCompDirectiveNoFileComp
	}
}

// matching returns the words that start with prefix and are not taken, sorted
// and each once. A word with control characters is left out.
func matching(all []string, prefix string, taken []string) []string {
	var found []string
	for _, word := range all {
		safe := word != "" && word == display.Printable(word) && !strings.ContainsAny(word, "\t\n")
		if safe && strings.HasPrefix(word, prefix) && !slices.Contains(taken, word) {
			found = append(found, word)
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}

func completeStyle(command *cobra.Command, paths []string, typed string) ([]string, cobra.ShellCompDirective) {
	if names, directive := oneOf(styleNames)(command, paths, typed); len(names) > 0 {
		return names, directive
	}
	return filesEndingIn("bst")(command, paths, typed)
}

func styleNames(command *cobra.Command, _ []string) []string {
	names := []string{embedded.StyleName}
	dir, _ := os.Getwd() // without one, the installed styles remain
	snapshot := languages.DefaultWorkspace().Snapshot()
	for _, style := range snapshot.Styles(command.Context(), snapshot.Engine(dir), dir) {
		names = append(names, style.Name)
	}
	return names
}

// jobSoFar returns what the command line names so far, or nil. Flags are often
// typed before files, so without any it takes the databases of the current folder.
func jobSoFar(command *cobra.Command, paths []string) *job.Job {
	databases, _ := command.Flags().GetStringArray("database") // not every subcommand has these two
	style, _ := command.Flags().GetString("style")
	if command.Flags().Lookup("database") != nil {
		paths = databases // the arguments are code
	} else if len(paths) == 0 {
		paths, _ = filepath.Glob("*.bib") // the pattern is valid
	}
	j, err := job.Open(languages.DefaultWorkspace(), paths, job.Target{Style: style})
	if err != nil {
		return nil
	}
	return j
}

func bibliographyNames(command *cobra.Command, paths []string) []string {
	if j := jobSoFar(command, paths); j != nil {
		return j.Bibliographies
	}
	return nil
}

func entryKeys(command *cobra.Command, paths []string) (keys []string) {
	if j := jobSoFar(command, paths); j != nil {
		for _, file := range j.Databases {
			for _, item := range file.Bib(bib.BibTeX).All() {
				if item.Kind == bib.Entry {
					keys = append(keys, item.Slice(item.Key))
				}
			}
		}
	}
	return keys
}

func functionNames(command *cobra.Command, paths []string) []string {
	if j := jobSoFar(command, paths); j != nil {
		return j.Style.Program().Names(vm.FunctionClass)
	}
	return nil
}

func fieldNames(*cobra.Command, []string) (names []string) {
	for _, field := range slices.Concat(schema.Standard().Fields(), schema.Customary().Fields(), schema.Biblatex().Fields()) {
		names = append(names, field.Name)
	}
	return names
}

func sortKeys(command *cobra.Command, paths []string) (keys []string) {
	for _, key := range append(fieldNames(command, paths), "key", "type") {
		keys = append(keys, key, "-"+key)
	}
	return keys
}
