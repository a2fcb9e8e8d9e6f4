package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/mcxspec/mcxspec/internal/files/userfile"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/suites"
)

// gateFlags are how run and merge end: the reports, the waivers and the exit code.
type gateFlags struct {
	out, waivers, writeWaivers string
	verbose                    bool
}

func (g *gateFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&g.out, "out", "mcxspec-out", "write the reports into `DIR`")
	cmd.Flags().StringVar(&g.waivers, "waivers", "", "keep the known failures in `FILE` out of the exit code")
	cmd.Flags().StringVar(&g.writeWaivers, "write-waivers", "", "write waivers for all that fails into the new `FILE`")
	cmd.Flags().BoolVarP(&g.verbose, "verbose", "v", false, "print every result, and every finding in full")
}

func (g *gateFlags) console(cmd *cobra.Command) *reports.Console {
	console := reports.NewConsole(cmd.OutOrStdout())
	console.Verbose = g.verbose
	return console
}

// refuseEmpty catches the unset variable of a script.
func refuseEmpty(cmd *cobra.Command, flags ...string) error {
	for _, name := range flags {
		if flag := cmd.Flags().Lookup(name); flag.Changed && flag.Value.String() == "" {
			return fmt.Errorf("--%s is empty", name)
		}
	}
	return nil
}

// prepare finds bad input before any work is done. Without --waivers it returns nil.
func (g *gateFlags) prepare(cmd *cobra.Command) (waivers *suites.Waivers, err error) {
	if err := refuseEmpty(cmd, "waivers", "write-waivers"); err != nil {
		return nil, err
	}
	if g.waivers != "" {
		if waivers, err = suites.LoadWaivers(g.waivers); err != nil {
			return nil, err
		}
	}
	if err := reports.PrepareDir(g.out); err != nil || g.writeWaivers == "" {
		return waivers, err
	}
	if _, err := os.Lstat(g.writeWaivers); err == nil {
		return nil, fmt.Errorf("%s exists, and --write-waivers replaces no file; name a new one, and add --waivers %[1]s to carry its reasons over", g.writeWaivers)
	}
	if _, err := os.Stat(filepath.Dir(g.writeWaivers)); err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", g.writeWaivers, err)
	}
	return waivers, nil
}

func (g *gateFlags) conclude(cmd *cobra.Command, console *reports.Console, report *reports.Report) error {
	if err := reports.WriteFiles(g.out, report); err != nil {
		console.Finish(report, "")
		return err
	}
	console.Finish(report, g.out)
	if g.writeWaivers != "" {
		if err := g.saveWaivers(cmd, report); err != nil {
			return err
		}
	}
	return exitWith(report.ExitCode())
}

func (g *gateFlags) saveWaivers(cmd *cobra.Command, report *reports.Report) error {
	if report.Interrupted || len(report.Problems) > 0 {
		complain(cmd.ErrOrStderr(), g.writeWaivers+" is not written, since the run is incomplete")
		return nil
	}
	file, err := os.OpenFile(g.writeWaivers, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	needed := report.NeededWaivers()
	_, err = file.Write(suites.FormatWaivers(needed))
	if err := errors.Join(err, file.Close()); err != nil {
		return errors.Join(err, os.Remove(g.writeWaivers))
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Waivers: %d in %s; give each its reason, then pass the file to --waivers\n", len(needed), printable(g.writeWaivers))
	return nil
}

// readSources takes report files, or the folders that hold them.
func readSources(paths []string, read func(io.Reader) (*reports.Report, error)) ([]reports.Source, error) {
	var sources []reports.Source
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			path = filepath.Join(path, "report.json")
		}
		file, err := userfile.Open(path, userfile.Report)
		if err != nil {
			return nil, err
		}
		report, err := read(file)
		if err := errors.Join(err, file.Close()); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		sources = append(sources, reports.Source{File: path, Report: report})
	}
	return sources, nil
}
