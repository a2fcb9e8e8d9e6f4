package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/mcxspec/mcxspec/internal/files/userfile"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites"
)

type inspectFlags struct {
	gateFlags
	target, keyLog string
	strict         bool
}

func inspectCommand() *cobra.Command {
	var f inspectFlags
	cmd := &cobra.Command{
		Use:   "inspect CAPTURE",
		Short: "Judge the clients and servers in a packet capture",
		Long: "Inspect finds SIP and XCAP in a pcap or pcapng file, or with - on standard input. It works out who is client,\n" +
			"core and server, and says who breaks which requirement in which frames. It sends nothing.",
		Example: "  mcxspec inspect event.pcapng\n  mcxspec inspect --keylog keys.log event.pcapng\n  dumpcap -i eth0 -w - | mcxspec inspect -",
		Args:    cobra.ExactArgs(1),
		RunE:    f.inspect,
	}
	flags := cmd.Flags()
	flags.StringVar(&f.out, "out", "mcxspec-out", "write the reports into `DIR`")
	flags.StringVar(&f.target, "target", "", "take roles, rights, usages and the edition from the target in `FILE`")
	flags.StringVar(&f.keyLog, "keylog", "", "read TLS with the secrets in `FILE`, as SSLKEYLOGFILE has them")
	flags.BoolVar(&f.strict, "strict", false, "let warnings fail the capture")
	flags.BoolVarP(&f.verbose, "verbose", "v", false, "print every result, and every finding in full")
	return cmd
}

func (f *inspectFlags) inspect(cmd *cobra.Command, args []string) error {
	options, err := f.options(cmd)
	if err != nil {
		return err
	}
	in, name := cmd.InOrStdin(), "standard input"
	if args[0] != "-" {
		file, err := os.Open(args[0])
		if err != nil {
			return err
		}
		defer file.Close()
		if err := f.spare(file); err != nil {
			return err
		}
		in, name = file, args[0]
	}
	catalogue, err := scenarios.Load()
	if err == nil {
		err = reports.PrepareDir(f.out)
	}
	if err != nil {
		return err
	}
	options.Name = "the capture in " + name
	report, err := suites.Inspect(cmd.Context(), interruptible(cmd.Context(), in), catalogue, options)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	report.Strict = f.strict
	for _, problem := range report.Problems {
		complain(cmd.ErrOrStderr(), problem)
	}
	return f.conclude(cmd, f.console(cmd), report)
}

func (f *inspectFlags) options(cmd *cobra.Command) (options suites.InspectOptions, err error) {
	if err = refuseEmpty(cmd, "out", "target", "keylog"); err == nil && f.target != "" {
		options.Target, err = suites.LoadTarget(f.target)
	}
	if err == nil && f.keyLog != "" {
		options.KeyLog, err = userfile.ReadText(f.keyLog, userfile.Key)
	}
	return options, err
}

// spare keeps the reports from replacing the capture, as they would the trace of a run in the default folder.
func (f *inspectFlags) spare(capture *os.File) error {
	info, err := capture.Stat()
	if err != nil {
		return err
	}
	if trace, err := os.Stat(filepath.Join(f.out, "trace.pcapng")); err == nil && os.SameFile(info, trace) {
		f.out = filepath.Join(f.out, "inspect")
	}
	return nil
}

// interruptible lets Ctrl-C end a read from a pipe that has fallen silent.
func interruptible(ctx context.Context, in io.Reader) io.Reader {
	if file, ok := in.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return in
		}
	}
	r, w := io.Pipe()
	go func() {
		_, err := io.Copy(w, in)
		w.CloseWithError(err)
	}()
	context.AfterFunc(ctx, func() { w.CloseWithError(ctx.Err()) })
	return r
}
