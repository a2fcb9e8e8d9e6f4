//go:build unix

package main

import (
	"context"
	"errors"
	"io"
	"os/signal"
	"syscall"
	"time"
)

// inForeground keeps "serve &" running: a background job that reads its terminal would be stopped.
func inForeground(ctx context.Context, in io.Reader) io.Reader {
	signal.Ignore(syscall.SIGTTIN)
	return patientReader{ctx, in}
}

// patientReader waits while the terminal belongs to another job.
type patientReader struct {
	ctx context.Context
	in  io.Reader
}

func (r patientReader) Read(b []byte) (int, error) {
	for {
		if n, err := r.in.Read(b); !errors.Is(err, syscall.EIO) {
			return n, err
		}
		select {
		case <-r.ctx.Done():
			return 0, io.EOF
		case <-time.After(time.Second):
		}
	}
}
