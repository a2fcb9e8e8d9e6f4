package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/mcxspec/mcxspec/reports"
)

func compareCommand() *cobra.Command {
	var (
		matrix, strict bool
		out            string
	)
	cmd := &cobra.Command{
		Use:   "compare A.json B.json...",
		Short: "List regressions between two reports, or set several side by side",
		Long: "Of two reports, the earlier first, compare lists regressions and fixes, and exits 1 on a regression.\n" +
			"Of more, or with --matrix, it writes a product-by-requirement matrix in HTML and Markdown.",
		Example: "  mcxspec compare last-release.json mcxspec-out/report.json\n  mcxspec compare --matrix acme.json globex.json",
		Args:    cobra.MinimumNArgs(2),
		RunE: func(cmd *cobra.Command, paths []string) error {
			matrix = matrix || len(paths) > 2
			switch {
			case matrix && strict:
				return errors.New("--strict is for regressions between two reports, not for a matrix")
			case !matrix && cmd.Flags().Changed("out"):
				return errors.New("--out is where a matrix goes; add --matrix to get one of two reports")
			}
			sources, err := readSources(paths, reports.ReadVerdicts)
			if err != nil {
				return err
			}
			if matrix {
				return writeMatrix(cmd.OutOrStdout(), out, reports.NewMatrix(sources))
			}
			comparison := reports.Compare(sources[0], sources[1], strict || sources[1].Strict)
			fmt.Fprint(cmd.OutOrStdout(), comparison)
			return exitWith(comparison.ExitCode())
		},
	}
	cmd.Flags().BoolVar(&matrix, "matrix", false, "write the matrix, even of two reports")
	cmd.Flags().BoolVar(&strict, "strict", false, "count a new warning as a regression")
	cmd.Flags().StringVar(&out, "out", "mcxspec-out", "write the matrix into `DIR`")
	return cmd
}

func writeMatrix(stdout io.Writer, dir string, matrix *reports.Matrix) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	html, markdown := filepath.Join(dir, "matrix.html"), filepath.Join(dir, "matrix.md")
	if err := errors.Join(reports.ReplaceFile(html, matrix.WriteHTML), reports.ReplaceFile(markdown, matrix.WriteMarkdown)); err != nil {
		return err
	}
	fmt.Fprintf(stdout, "%sMatrix: %s, %s\n", matrix, printable(html), printable(markdown))
	return nil
}
