package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"bibls/lsp"
)

func newServeCommand() *cobra.Command {
	var logFile string
	command := &cobra.Command{
		Use:   "serve",
		Short: "Run the language server on standard input and output",
		Args:  cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			options := lsp.Options{Version: currentVersion(), Log: command.ErrOrStderr()}
			if logFile != "" {
				log, err := os.OpenFile(logFile, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
				if err != nil {
					return fmt.Errorf("--log-file: %w", err)
				}
				defer log.Close()
				options.Log, options.Verbose = log, true
			}
			out := paceCollections(command.OutOrStdout())
			err := lsp.Serve(command.Context(), command.InOrStdin(), out, options)
			if errors.Is(err, lsp.ErrNoShutdown) {
				return exitStatus(1) // as the protocol prescribes
			}
			return err
		},
	}
	command.Flags().Bool("stdio", true, "talk on standard input and output, which is the only way; for clients that pass it")
	command.Flags().StringVar(&logFile, "log-file", "", "append a log of every request to this file, in place of errors on standard error")
	return command
}
