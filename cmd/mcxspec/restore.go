package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/mcxspec/mcxspec/suites"
)

func restoreCommand() *cobra.Command {
	var file string
	var options suites.RestoreOptions
	cmd := &cobra.Command{
		Use:   "restore --target FILE",
		Short: "Put back the documents that a killed run left changed",
		Long: "Restore writes each saved document back, or deletes one that did not exist, and reads it again.\n" +
			"It removes the backups that succeeded, and exits 1 if any is left.",
		Example: "  mcxspec restore --target acme.yaml --dry-run\n  mcxspec restore --target acme.yaml",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if file == "" {
				return errors.New("restore needs --target, the file of the run that was killed")
			}
			target, err := suites.LoadTarget(file)
			if err != nil {
				return err
			}
			options.Notices = cmd.ErrOrStderr()
			all, err := suites.Restore(cmd.Context(), target, options)
			if err != nil {
				return err
			}
			return showRestored(cmd, all, options)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&file, "target", "", "restore the servers in `FILE`")
	flags.BoolVar(&options.DryRun, "dry-run", false, "only say what would be done")
	flags.BoolVar(&options.Discard, "discard", false, "remove the backups for good, and leave the servers as they are")
	return cmd
}

func showRestored(cmd *cobra.Command, all []suites.Restored, options suites.RestoreOptions) error {
	if len(all) == 0 {
		fmt.Fprintln(cmd.OutOrStdout(), "Nothing to restore: no ended run has left a backup.")
	}
	kept := 0
	for _, r := range all {
		done, planned := "unchanged", "unchanged"
		switch {
		case r.Err != nil:
			kept++
			complain(cmd.ErrOrStderr(), fmt.Sprintf("%s: cannot restore %s: %v", r.File, cmp.Or(r.Path, "it"), r.Err))
			continue
		case options.Discard:
			done, planned = "discarded", "would discard"
		case r.Hook:
			done, planned = "undone", "would undo"
		case r.Differed && r.Existed:
			done, planned = "restored", "would restore"
		case r.Differed:
			done, planned = "deleted", "would delete"
		}
		if options.DryRun {
			done = planned
		}
		fmt.Fprintf(cmd.OutOrStdout(), "%-13s %s\n", done, printable(cmp.Or(r.Path, r.File)))
	}
	if kept == 0 {
		return nil
	}
	complain(cmd.ErrOrStderr(), fmt.Sprintf("backups kept: %d of %d; mend the cause and restore again, or give them up with --discard", kept, len(all)))
	return exit(exitFailure)
}
