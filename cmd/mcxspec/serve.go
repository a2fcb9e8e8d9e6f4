package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/mcxspec/mcxspec/internal/files/userfile"
	"github.com/mcxspec/mcxspec/simulators/reference"
)

func serveCommand() *cobra.Command {
	var options reference.Options
	var lab labFlags
	var targetFile, keyFile string
	cmd := &cobra.Command{
		Use:     "serve",
		Short:   "Run the reference servers until interrupted, and judge their clients",
		Example: "  mcxspec serve --write-target t.yaml\n  mcxspec serve --core 127.0.0.1:5060 --out lab-out",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if keyFile != "" {
				if options.TokenKey, err = userfile.Read(keyFile, userfile.Key); err != nil {
					return fmt.Errorf("cannot read the token key: %w", err)
				}
			}
			return lab.serve(cmd, options, targetFile)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&options.HTTP, "http", "", "have the CMS take XCAP at `ADDR` (default: a free port on loopback)")
	flags.StringVar(&options.SIP, "sip", "", "have the CMS take SIP over UDP and TCP at `ADDR` (default: a free port on loopback)")
	flags.StringVar(&options.MCPTT, "mcptt", "", "have the MCPTT server take SIP at `ADDR` (default: a free port on the host of --sip)")
	flags.StringVar(&options.GMSHTTP, "gms-http", "", "have the GMS take XCAP at `ADDR` (default: a free port on the host of --http)")
	flags.StringVar(&options.GMSSIP, "gms-sip", "", "have the GMS take SIP at `ADDR` (default: a free port on the host of --sip)")
	flags.StringVar(&options.GMSDomain, "gms-domain", "", "have the GMS own the groups of `DOMAIN`, as sip:gms.DOMAIN (default: example.com)")
	flags.StringArrayVar(&options.Partners, "gms-partner", nil, "authorise another GMS and route its groups to it: `DOMAIN,XCAP-ROOT,SIP-ADDRESS[,PSI]`")
	flags.StringVar(&keyFile, "token-key", "", "sign and check access tokens with the private key in the PEM `FILE` (default: a new key)")
	flags.BoolVar(&options.PlainHTTP, "plain-http", false, "serve XCAP without TLS")
	flags.StringVar(&options.AdvertiseXCAPRoot, "advertise-xcap-root", "", "name `URL` as the XCAP root, behind a proxy")
	flags.StringVar(&targetFile, "write-target", "", "write a target for these servers to `FILE` once they listen")
	lab.register(cmd)
	referenceFlags(cmd, &options)
	cmd.AddCommand(changeCommand())
	return cmd
}

// changeCommand is the change hook in the target of a read-only CMS.
func changeCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "change API PATH [MARKER]",
		Short: "Change a document of \"serve --read-only\", or with no marker put it back",
		Args:  cobra.RangeArgs(2, 3),
		RunE: func(cmd *cobra.Command, args []string) error {
			return reference.Change(cmd.Context(), args[0], args[1], append(args, "")[2])
		},
	}
}

// referenceFlags are those that shape the reference servers under both run and serve.
func referenceFlags(cmd *cobra.Command, options *reference.Options) {
	cmd.Flags().StringSliceVar(&options.Faults, "fault", nil, "break the reference servers with the fault `NAME` (see \"list --faults\")")
	cmd.Flags().StringSliceVar(&options.Variations, "variation", nil,
		"have the reference servers make the legal choice `NAME`, or all (see \"list --variations\")")
	cmd.Flags().StringVar(&options.Edition, "edition", "", "have the reference servers follow the schema edition `NAME`")
	cmd.Flags().BoolVar(&options.ReadOnly, "read-only", false, "have the reference CMS refuse every write, with static tokens and a change hook in its target")
}

// referenceArguments turns those flags back into words.
func referenceArguments(options reference.Options) []string {
	var words []string
	for _, fault := range options.Faults {
		words = append(words, "--fault", fault)
	}
	for _, variation := range options.Variations {
		words = append(words, "--variation", variation)
	}
	if options.Edition != "" {
		words = append(words, "--edition", options.Edition)
	}
	if options.ReadOnly {
		words = append(words, "--read-only")
	}
	return words
}

// writeWhole makes a file appear complete or not at all, for whoever waits on it, and readable by its owner alone.
func writeWhole(path string, content []byte) error {
	file, err := os.CreateTemp(filepath.Dir(path), ".mcxspec-*")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	_, err = file.Write(content)
	if err := errors.Join(err, file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}
