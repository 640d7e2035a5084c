package main

import (
	"github.com/spf13/cobra"

	"bibls/lsp/dap"
)

func newDapCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "dap",
		Short: "Run the debug adapter for styles on standard input and output",
		Long: `Dap serves one session of the Debug Adapter Protocol. Editors start it; to watch a
style from a terminal, see 'bibls eval' and 'bibls preview --trace'.`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			return dap.Serve(command.Context(), command.InOrStdin(), command.OutOrStdout())
		},
	}
}
