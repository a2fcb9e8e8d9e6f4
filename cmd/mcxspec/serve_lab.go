package main

import (
	"errors"
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/simulators/reference"
)

// labFlags are the flags of serve for the developer of a client.
type labFlags struct {
	reference.Lab
	out, caFile     string
	strict, verbose bool
}

func (f *labFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.Core, "core", "", "play the SIP core before the servers at `ADDR`, over UDP and TCP")
	flags.StringVar(&f.out, "out", "", "judge the clients, and write the reports into `DIR` when stopped")
	flags.BoolVar(&f.strict, "strict", false, "with --out, let warnings fail")
	flags.BoolVarP(&f.verbose, "verbose", "v", false, "with --out, print every finding in full at the end")
	flags.StringVar(&f.Data, "data", "", "take the users from users.yaml in `DIR`, and documents from the XCAP tree there")
	flags.StringVar(&f.HTTPAuth, "http-auth", "bearer", "authorise XCAP requests by `KIND`: bearer, digest or off")
	flags.StringSliceVar(&f.Provoke, "provoke", nil, "put each new subscription through `STEPS`: change, shorten[=SECONDS], end[=REASON[:RETRY-AFTER]]")
	flags.DurationVar(&f.Wait, "provoke-wait", 0, "give a provoked client `TIME` to react (default 10s)")
	flags.StringVar(&f.caFile, "write-ca", "", "write the certificate that clients must trust to `FILE` (default: a temporary file)")
}

func (f *labFlags) check(cmd *cobra.Command) error {
	switch err := refuseEmpty(cmd, "core", "out", "data", "http-auth", "write-ca"); {
	case err != nil:
		return err
	case cmd.Flags().Changed("provoke-wait") && f.Wait <= 0:
		return errors.New("--provoke-wait takes a time above 0, such as 5s")
	case f.out == "" && (f.strict || f.verbose):
		return errors.New("--strict and --verbose go with --out")
	case f.out == "":
		return nil
	}
	if f.Data != "" && isWithin(f.out, f.Data) {
		return errors.New("--out lies in the folder of --data, which is never written to")
	}
	return reports.PrepareDir(f.out)
}

func isWithin(path, dir string) bool {
	path, _ = filepath.Abs(path) // without a working directory, both are empty
	dir, _ = filepath.Abs(dir)
	below, err := filepath.Rel(dir, path)
	return err == nil && filepath.IsLocal(below)
}

// attended is false for a serve that scripts start, which prints only its addresses and reads nothing.
func (f *labFlags) attended(cmd *cobra.Command) bool {
	return f.Core != "" || f.out != "" || f.Data != "" || len(f.Provoke) > 0 || cmd.Flags().Changed("http-auth") || cmd.Flags().Changed("provoke-wait")
}

func (f *labFlags) serve(cmd *cobra.Command, options reference.Options, targetFile string) error {
	if err := f.check(cmd); err != nil {
		return err
	}
	session, err := newSession(cmd, f)
	if err != nil {
		return err
	}
	options.Lab = &f.Lab
	servers, err := reference.Start(options)
	if err != nil {
		return err
	}
	// Without a temporary folder the servers still run, and the briefing lacks two lines.
	scratch, err := os.MkdirTemp("", "mcxspec-serve-")
	if err == nil {
		defer os.RemoveAll(scratch)
	}
	var briefing string
	if err = session.observe(servers); err == nil {
		briefing, err = f.brief(servers, scratch, targetFile)
	}
	if err != nil {
		return errors.Join(err, session.stop(servers))
	}
	if f.attended(cmd) {
		briefing += "Provoke    type " + provocations + "\n"
	}
	fmt.Fprint(cmd.OutOrStdout(), servers.Summary()+briefing)
	if warning := exposure(servers.Listening()); warning != "" {
		complain(cmd.ErrOrStderr(), warning)
	}
	session.attend(servers)
	if err := session.stop(servers); err != nil {
		return err
	}
	return session.conclude()
}

// brief writes the files that a client needs. The target comes last, since scripts wait for it.
func (f *labFlags) brief(servers *reference.Servers, scratch, targetFile string) (string, error) {
	save := func(path, name string, content []byte) (string, error) {
		if path == "" && scratch != "" {
			path = filepath.Join(scratch, name)
		}
		if path == "" || content == nil {
			return "", nil
		}
		if err := writeWhole(path, content); err != nil {
			return "", fmt.Errorf("cannot write %s: %w", path, err)
		}
		return path, nil
	}
	if f.caFile != "" && servers.CA() == nil {
		return "", errors.New("--write-ca has nothing to write, since these servers speak plain HTTP")
	}
	caFile, err := save(f.caFile, "ca.pem", servers.CA())
	if err != nil {
		return "", err
	}
	if targetFile, err = save(targetFile, "target.yaml", servers.Target()); err != nil || targetFile == "" {
		return servers.Briefing(caFile, ""), err
	}
	return servers.Briefing(caFile, "mcxspec token --target "+shellWord(targetFile)), nil
}

// exposure is the warning for addresses that other machines may reach, or "".
func exposure(listening []netip.AddrPort) string {
	var open []string
	for _, address := range listening {
		if !address.Addr().IsLoopback() {
			open = append(open, address.String())
		}
	}
	if len(open) == 0 {
		return ""
	}
	return "warning: other machines can reach " + strings.Join(open, ", ") +
		". The passwords are public and the core asks for none, so anyone there can be any user, or the administrator"
}
