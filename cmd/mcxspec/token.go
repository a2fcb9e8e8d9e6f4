package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/mcxspec/mcxspec/suites"
)

func tokenCommand() *cobra.Command {
	var file string
	cmd := &cobra.Command{
		Use:     "token --target FILE ID",
		Short:   "Print the access token of one of a target's identities",
		Example: "  TOKEN=$(mcxspec token --target t.yaml sip:user1@example.com)",
		RunE: func(cmd *cobra.Command, args []string) error {
			if file == "" || len(args) != 1 {
				return errors.New("token needs --target and one MCPTT ID, as in: mcxspec token --target t.yaml sip:user1@example.com")
			}
			target, err := suites.LoadTarget(file)
			if err != nil {
				return err
			}
			token, err := target.Token(args[0])
			if err == nil {
				_, err = fmt.Fprintln(cmd.OutOrStdout(), token)
			}
			return err
		},
	}
	cmd.Flags().StringVar(&file, "target", "", "take the identity and its source of tokens from `FILE`")
	return cmd
}
