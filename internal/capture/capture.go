// Package capture finds the SIP and HTTP messages in a packet capture. It reads the file once, and never seeks.
package capture

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/mcxspec/mcxspec/internal/wire"
)

// ErrNoCapture is wrapped with what the file looks like instead.
var ErrNoCapture = errors.New("not a pcap or pcapng capture")

// Options are what a capture does not hold itself.
type Options struct {
	// KeyLog holds TLS secrets in the format of SSLKEYLOGFILE.
	KeyLog []byte
}

// Summary says what a capture held, and what it did not show.
type Summary struct {
	// Packets counts all frames; SIP and HTTP count the messages that were passed on.
	Packets, SIP, HTTP int
	// Duplicates are packets of ours that were seen a second time, as on another interface.
	Duplicates int
	// CutPackets were not captured to their end.
	CutPackets int
	// LostSegments are holes in TCP connections of ours, and LostFragments IP datagrams that lack a part.
	LostSegments, LostFragments int
	// UnreadableTLS counts connections.
	UnreadableTLS int
	// ESP counts packets that could not be read, and SCTP all of its packets.
	ESP, SCTP int
	// Other counts the packets of all other traffic.
	Other int
	// UnknownLink counts the packets whose link type cannot be read.
	UnknownLink int
	// Evicted counts what a full table gave up.
	Evicted     int
	First, Last time.Time
	// CutShort says why the file could not be read to its end.
	CutShort string
}

// Read passes each message to each, in the order of their last frames. Raw is the callee's to keep.
// A capture that is cut short or damaged is no error: the summary says so.
func Read(ctx context.Context, r io.Reader, o Options, each func(wire.Passing)) (Summary, error) {
	return Summary{}, errors.ErrUnsupported
}
