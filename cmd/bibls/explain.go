package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"bibls/internal/analysis/check"
	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/reference"
)

func newExplainCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "explain [NAME]",
		Short: "Explain a built-in, a command or a diagnostic code",
		Long: `Print the documentation of a built-in function or variable of the style language,
of one of its commands, or of a diagnostic code. Case does not count, and a final $
may be left off. Without a name, list them all.`,
		Example: `  bibls explain format.name
  bibls explain ':='
  bibls explain ITERATE
  bibls explain crossref-order`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeExplain,
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) == 0 {
				return listArticles(command.OutOrStdout())
			}
			return printArticles(command.OutOrStdout(), args[0])
		},
	}
}

func newIndex() *reference.Index { return reference.NewIndex(languages.Of, check.TooMany) }

func printArticles(out io.Writer, name string) error {
	const width = 80
	articles, err := newIndex().Find(name)
	if err != nil {
		return err
	}
	colours := paletteFor(out)
	texts := make([]string, len(articles))
	for i, article := range articles {
		texts[i] = colours.paint(bold, article.Name) + " (" + article.Kind + ")\n\n" + article.Text(width)
	}
	_, err = io.WriteString(out, strings.Join(texts, "\n"))
	return err
}

func listArticles(out io.Writer) error {
	var texts []string
	for _, section := range newIndex().Sections() {
		width := 0
		for _, article := range section.Articles {
			width = max(width, len(article.Name))
		}
		text := paletteFor(out).paint(bold, section.Title) + "\n"
		for _, article := range section.Articles {
			text += fmt.Sprintf("  %-*s  %s\n", width, article.Name, article.Summary)
		}
		texts = append(texts, text)
	}
	_, err := io.WriteString(out, strings.Join(texts, "\n"))
	return err
}

func completeExplain(_ *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	var names []cobra.Completion
	offered := map[string]bool{}
	for _, section := range newIndex().Sections() {
		for _, article := range section.Articles {
			// Without its $, a name needs no quoting.
			name := strings.TrimSuffix(article.Name, "$")
			if len(args) == 0 && strings.HasPrefix(name, typed) && !offered[name] {
				offered[name] = true
				names = append(names, cobra.CompletionWithDesc(name, article.Summary))
			}
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
