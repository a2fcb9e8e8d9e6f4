package main

import (
	"context"

	"github.com/spf13/cobra"
)

func prompter(*cobra.Command, func()) func(context.Context, string) error { return nil }
