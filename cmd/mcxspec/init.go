package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/mcxspec/mcxspec/suites"
)

func initCommand() *cobra.Command {
	var options suites.InitOptions
	cmd := &cobra.Command{
		Use:   "init [DIR]",
		Short: "Write a target, keys and the list of what to provision",
		Long: "Init writes a commented target, a key that signs access tokens, its JWKS, a simulated KMS with the keys\n" +
			"that your servers load, and the list of what they must hold, with sample documents.\n" +
			"It sends nothing, and overwrites nothing that you made or edited.\n" +
			"Run it again without flags after you edit the target, to refresh the list, the samples and the servers' keys.\n" +
			"With --algorithm alone it changes the signing key of such a folder, and keeps the old one under another name.",
		Example: "  mcxspec init acme --xcap-root https://cms.example.com/xcap --sip udp:cms.example.com:5060",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			dir := append(args, ".")[0]
			files, err := suites.Init(dir, options)
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			for _, file := range files {
				fmt.Fprintf(table, "%s\t%s\t%s\n", file.Action, file.Path, file.Purpose)
			}
			if flushed := table.Flush(); err != nil || flushed != nil {
				return errors.Join(err, flushed)
			}
			printNextSteps(cmd.OutOrStdout(), dir)
			return nil
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&options.XCAPRoot, "xcap-root", "", "the server's XCAP root `URI`")
	flags.StringVar(&options.SIP, "sip", "", "its SIP `ADDRESS`, such as udp:cms.example.com:5060")
	flags.StringVar(&options.GMSXCAPRoot, "gms-xcap-root", "", "also test the group management server at the XCAP root `URI`")
	flags.StringVar(&options.GMSSIP, "gms-sip", "", "its SIP `ADDRESS`")
	flags.StringVar(&options.MCPTTSIP, "mcptt-sip", "", "also test the MCPTT server at the SIP `ADDRESS`")
	flags.StringArrayVar(&options.Usages, "usage", nil, "test the application usage `NAME` (may be repeated; default: the MCPTT service configuration and user profile)")
	flags.BoolVar(&options.Write, "write", false, "let runs write those documents, and create groups")
	flags.StringVar(&options.Algorithm, "algorithm", "", "sign tokens with `ALGORITHM`, rs256 (the default) or es256")
	return cmd
}

func printNextSteps(out io.Writer, dir string) {
	target := filepath.Join(dir, suites.InitTarget)
	fmt.Fprintf(out, `
Next:
  1. Check the addresses and identities in %s.
  2. Give your server what %s lists.
  3. mcxspec doctor --target %[3]s
  4. mcxspec run --target %[3]s
`, target, filepath.Join(dir, suites.InitList), shellWord(target))
}
