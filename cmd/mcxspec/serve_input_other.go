//go:build !unix

package main

import (
	"context"
	"io"
)

// inForeground has nothing to do where there is no job control.
func inForeground(_ context.Context, in io.Reader) io.Reader { return in }
