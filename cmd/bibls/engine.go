package main

import (
	"github.com/spf13/cobra"

	"bibls/internal/analysis/languages"
	"bibls/internal/analysis/model/workspace"
)

func addEngineFlag(command *cobra.Command, value *string) {
	const usage = "the `program`, in place of what is detected: bibtex, bibtex8, bibtexu, upbibtex or pbibtex"
	command.Flags().StringVar(value, "engine", "", usage)
}

// workspaceFor returns an empty workspace in which the value of --engine overrides the settings.
func workspaceFor(engine string) (*workspace.Workspace, error) {
	return languages.NewWorkspace(map[string]any{"engine": engine})
}
