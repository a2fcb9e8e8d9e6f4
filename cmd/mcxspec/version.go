package main

import (
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/mcxspec/mcxspec/internal/version"
)

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version, commit, Go version and platform",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := fmt.Fprintf(cmd.OutOrStdout(), "mcxspec %s\ncommit   %s\ngo       %s\nplatform %s/%s\n",
				version.String(), version.Commit(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
			return err
		},
	}
}
