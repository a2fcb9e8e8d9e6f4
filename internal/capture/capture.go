// Package capture finds the SIP and HTTP messages in a packet capture. It reads the file once, and never seeks.
package capture

import (
	"context"
	"fmt"
	"hash/maphash"
	"io"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/capture/capfile"
	"github.com/mcxspec/mcxspec/internal/capture/stream"
	"github.com/mcxspec/mcxspec/internal/wire"
)

// ErrNoCapture is wrapped with what the file looks like instead.
var ErrNoCapture = capfile.ErrNoCapture

// Options are what a capture does not hold itself.
type Options struct {
	// KeyLog holds TLS secrets in the format of SSLKEYLOGFILE.
	KeyLog []byte
}

// Summary says what a capture held, and what it did not show.
type Summary struct {
	// Packets counts all frames; SIP and HTTP count the messages that were passed on.
	Packets, SIP, HTTP int
	// Duplicates are packets of ours that were seen a second time, as on another interface, and repeated TCP segments.
	Duplicates int
	// CutPackets were not captured to their end, or had their payload wiped.
	CutPackets int
	// LostSegments are holes in TCP connections of ours, and LostFragments IP datagrams that lack a part.
	LostSegments, LostFragments int
	// UnreadableTLS and UnreadableHTTP2 count connections.
	UnreadableTLS, UnreadableHTTP2 int
	// LargeBodies counts the messages that were passed on as Cut because of their size.
	LargeBodies int
	// Keys counts the TLS secrets of the key log and of the file itself.
	Keys int
	// LateKeys is set if the file gave secrets after TLS had been found unreadable. As a key log, they would be in time.
	LateKeys bool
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

// Read passes each message to each, in the order of their last frames, but for those that waited behind a hole.
// Raw is the callee's to keep.
// A capture that is cut short or damaged is no error: the summary says so.
func Read(ctx context.Context, in io.Reader, o Options, each func(wire.Passing)) (Summary, error) {
	file, err := capfile.Open(in)
	if err != nil {
		return Summary{}, err
	}
	r := newReader(each)
	if len(o.KeyLog) > 0 {
		if r.summary.Keys, err = r.decoder.AddKeys(o.KeyLog); err != nil {
			return Summary{}, fmt.Errorf("the key log: %w", err)
		}
	}
	file.Secrets = func(keyLog []byte) {
		keys, _ := r.decoder.AddKeys(keyLog) // a block that is of no use shows as unreadable TLS
		r.summary.Keys += keys
		r.summary.LateKeys = r.summary.LateKeys || keys > 0 && r.decoder.Counts().UnreadableTLS > 0
	}
	// What has been taken from a pipe is read even after an interrupt.
	for ctx.Err() == nil || file.Behind() {
		frame, err := file.Next()
		if err != nil {
			if err != io.EOF {
				r.summary.CutShort = err.Error()
			}
			break
		}
		if r.read(frame); r.handshake {
			file.LookAhead()
		}
	}
	return r.finish(), ctx.Err()
}

// maxExchanges bounds the HTTP requests of our own trace that wait for their answers.
const maxExchanges = 1 << 14

// reader holds all that outlives a frame.
type reader struct {
	each    func(wire.Passing)
	summary Summary
	// ours counts the packets that belong to a message or to a connection that was read.
	ours int

	// The frame in hand.
	frame  int
	now    time.Time
	packet packet

	datagrams *table[datagramKey, datagram]
	joined    *table[datagramKey, time.Time]
	spare     [maxDepth + 1]datagram

	seed      maphash.Seed
	sightings *table[sightingKey, sightings]
	exchanges *table[exchangeKey, uint64]

	// handshake is set once TLS has begun somewhere.
	handshake   bool
	decoder     *stream.Decoder
	connections *table[flow, connection]
	marks       *table[flow, mark]
	// waiting says since when a connection has had segments behind a hole, and held is their size.
	waiting *table[flow, time.Time]
	held    int
}

func newReader(each func(wire.Passing)) *reader {
	r := &reader{
		each:      each,
		seed:      maphash.MakeSeed(),
		joined:    newTable[datagramKey, time.Time](8*maxDatagrams, nil),
		marks:     newTable[flow, mark](maxMarks, nil),
		waiting:   newTable[flow, time.Time](maxConnections, nil),
		sightings: newTable[sightingKey, sightings](maxSightings, nil),
	}
	r.decoder = stream.New(r.pass)
	r.datagrams = newTable(maxDatagrams, r.evictDatagram)
	r.connections = newTable(maxConnections, r.evictConnection)
	r.exchanges = newTable(maxExchanges, func(exchangeKey, *uint64) { r.summary.Evicted++ })
	return r
}

func (r *reader) read(f *capfile.Frame) {
	s := &r.summary
	s.Packets, r.frame, r.now = f.Number, f.Number, f.Time
	if s.First.IsZero() || f.Time.Before(s.First) {
		s.First = f.Time
	}
	if f.Time.After(s.Last) {
		s.Last = f.Time
	}
	if f.Length > len(f.Data) {
		s.CutPackets++
	}
	r.releaseOverdue()
	r.link(f)
}

func (r *reader) pass(m wire.Passing) {
	if m.Protocol == wire.SIP {
		r.summary.SIP++
	} else {
		r.summary.HTTP++
	}
	slices.Sort(m.Frames)
	m.Frames = slices.Compact(m.Frames)
	r.each(m)
}

func (r *reader) finish() Summary {
	for key, c := r.connections.oldest(); c != nil; key, c = r.connections.oldest() {
		r.end(key, c)
	}
	for key, d := r.datagrams.oldest(); d != nil; key, d = r.datagrams.oldest() {
		r.giveUp(key, d)
	}
	s, counts := r.summary, r.decoder.Counts()
	s.UnreadableTLS, s.UnreadableHTTP2, s.LargeBodies = counts.UnreadableTLS, counts.UnreadableHTTP2, counts.LargeBodies
	s.Evicted += counts.Evicted
	s.Other = max(s.Packets-r.ours-s.ESP-s.SCTP-s.UnknownLink, 0)
	return s
}
