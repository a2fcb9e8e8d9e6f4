// Package capfile reads the frames of a pcap or pcapng file, which may be in gzip.
//
// gopacket's pcapgo does not serve here: it hides the secrets block, allocates what a length field
// asks for, and passes over blocks to which Wireshark gives a frame number.
package capfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"
	"unicode/utf8"
)

// maxRecord is four times the largest packet that libpcap and Wireshark take.
const maxRecord = 1 << 20

// ErrNoCapture is wrapped with what the file looks like instead.
var ErrNoCapture = errors.New("not a pcap or pcapng capture")

// NoLink is the link type of a record that has a frame number and is no packet.
const NoLink = -1

// Frame is one packet. Its bytes are valid until the next one is read.
type Frame struct {
	// Number counts from 1, as in Wireshark.
	Number int
	// Time is that of the frame before if the file gives none.
	Time time.Time
	// Interface is unique in the file, and Link is its LINKTYPE value.
	Interface, Link int
	Data            []byte
	// Length is the packet's size on the wire.
	Length int

	options []byte
	order   binary.ByteOrder
}

// Reader reads a file once, from its start to its end.
type Reader struct {
	// Secrets, if set, gets each TLS key log that the file holds.
	Secrets func(keyLog []byte)

	in    *bufio.Reader
	next  func() error
	order binary.ByteOrder
	frame Frame

	// pcap
	recordHeader int
	tick         time.Duration
	// pcapng
	interfaces []device
	earlier    int // interfaces of earlier sections
	// scouted is the last frame that LookAhead saw, and told counts the secrets blocks that it passed on early.
	scouted, told int
}

// Open finds out the format.
func Open(in io.Reader) (*Reader, error) {
	r := &Reader{in: bufio.NewReaderSize(in, maxRecord)}
	head, err := r.in.Peek(4)
	packed := ""
	if bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		packed = ", in gzip"
		var plain *gzip.Reader
		if plain, err = gzip.NewReader(r.in); err == nil {
			r.in = bufio.NewReaderSize(plain, maxRecord)
			head, err = r.in.Peek(4)
		}
		if err != nil && err != io.EOF {
			return nil, fmt.Errorf("%w: its gzip is damaged: %v", ErrNoCapture, err)
		}
	}
	if err != nil && err != io.EOF {
		return nil, err
	}
	switch {
	case string(head) == sectionMagic:
		r.next, r.order = r.nextBlock, binary.LittleEndian
		if head, _ = r.in.Peek(12); len(head) < 12 || sectionOrder(head) != nil {
			return r, nil
		}
	case r.isPcap(head):
		r.next = r.fileHeader
		return r, nil
	}
	head, _ = r.in.Peek(min(512, r.in.Buffered()))
	return nil, fmt.Errorf("%w: %s%s", ErrNoCapture, looksLike(head), packed)
}

// Next returns io.EOF at a proper end. Any other error says where the file is cut short or damaged.
func (r *Reader) Next() (*Frame, error) {
	switch err := r.next(); {
	case err == nil:
		r.frame.Number++
		return &r.frame, nil
	case err == io.EOF:
		return nil, err
	case errors.Is(err, io.ErrUnexpectedEOF):
		return nil, fmt.Errorf("the file is cut short after frame %d", r.frame.Number)
	default:
		return nil, fmt.Errorf("the file cannot be read after frame %d: %w", r.frame.Number, err)
	}
}

// peek returns io.EOF only if no byte is left.
func (r *Reader) peek(n int) ([]byte, error) {
	b, err := r.in.Peek(n)
	if err == io.EOF && len(b) > 0 {
		err = io.ErrUnexpectedEOF
	}
	return b, err
}

// take returns the next bytes without copying them.
func (r *Reader) take(n int) ([]byte, error) {
	b, err := r.peek(n)
	if err == nil {
		_, err = r.in.Discard(n)
	}
	return b, err
}

func looksLike(head []byte) string {
	const unpack, convert = "; unpack it first, or into a pipe", "; convert it with editcap"
	for _, format := range []struct{ magic, name string }{
		{"\x28\xb5\x2f\xfd", "zstd" + unpack}, {"\x04\x22\x4d\x18", "lz4" + unpack}, {"\xfd7zXZ", "xz" + unpack}, {"BZh", "bzip2" + unpack},
		{"PK\x03\x04", "zip" + unpack}, {"7z\xbc\xaf", "7z" + unpack}, {"Rar!", "rar" + unpack}, {"\x1f\x8b", "gzip" + unpack},
		{"snoop\x00", "a snoop capture" + convert}, {"GMBU", "a Network Monitor capture" + convert},
		{"XCP\x00", "a Sniffer capture" + convert}, {"\x7fver", "a Peek capture" + convert},
	} {
		if strings.HasPrefix(string(head), format.magic) {
			return "it looks like " + format.name
		}
	}
	switch {
	case len(head) == 0:
		return "it is empty"
	case len(head) > 262 && string(head[257:262]) == "ustar":
		return "it looks like tar" + unpack
	case bytes.IndexByte(head, 0) < 0 && utf8.Valid(head[:max(len(head)-utf8.UTFMax, 1)]):
		// The text itself is not quoted: it may be the key log, given in the wrong place.
		return "it looks like text"
	}
	return fmt.Sprintf("it begins with the bytes % x", head[:min(len(head), 4)])
}
