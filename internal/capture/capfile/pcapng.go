package capfile

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"iter"
	"math/bits"
	"slices"
	"time"
)

const (
	sectionMagic = "\n\r\r\n"

	blockSection   = 0x0a0d0d0a
	blockInterface = 1
	blockOldPacket = 2
	blockSimple    = 3
	blockEnhanced  = 6
	blockSecrets   = 10

	optionComment    = 1
	optionResolution = 9
	optionOffset     = 14

	secretsTLS = 0x544c534b

	maxInterfaces = 1 << 16
	maxAhead      = 16 << 20
	maxSecrets    = 32 << 20
	// lastSecond ends the year 9999, after which a time has no form in JSON.
	lastSecond = 253402300799
)

var errShortBlock = errors.New("a block is shorter than its content")

// device is an interface on which packets were captured.
type device struct {
	link      int
	snapLen   uint32
	perSecond uint64
	offset    int64
}

func sectionOrder(block []byte) binary.ByteOrder {
	switch string(block[8:12]) {
	case "\x4d\x3c\x2b\x1a":
		return binary.LittleEndian
	case "\x1a\x2b\x3c\x4d":
		return binary.BigEndian
	}
	return nil
}

// nextBlock reads up to the next block that has a frame number.
func (r *Reader) nextBlock() error {
	for {
		head, err := r.peek(12)
		if err != nil {
			return err
		}
		kind := r.order.Uint32(head)
		if kind == blockSection {
			order := sectionOrder(head)
			if order == nil {
				return errors.New("a section has no byte order")
			}
			r.order, r.earlier, r.interfaces = order, r.earlier+len(r.interfaces), r.interfaces[:0]
		}
		size := (int64(r.order.Uint32(head[4:])) + 3) &^ 3
		if size < 12 {
			return fmt.Errorf("a block claims %d bytes", size)
		}
		switch kind {
		case blockEnhanced, blockOldPacket, blockSimple:
			body, err := r.body(size)
			if err != nil {
				return err
			}
			return r.packet(kind, body)
		case blockInterface:
			var body []byte
			if body, err = r.body(size); err == nil {
				err = r.addInterface(body)
			}
		case blockSecrets:
			err = r.secrets(size)
		case 9, 0x204, 0x216, 0x221, 0xbad, 0x40000bad: // journal entries, system calls and custom blocks
			r.frame = Frame{Number: r.frame.Number, Time: r.frame.Time, Link: NoLink}
			return r.pass(io.Discard, size)
		default:
			err = r.pass(io.Discard, size)
		}
		if err != nil {
			return err
		}
	}
}

// body is a block without its type and its two lengths.
func (r *Reader) body(size int64) ([]byte, error) {
	if size > maxRecord {
		return nil, fmt.Errorf("a block claims %d bytes", size)
	}
	b, err := r.take(int(size))
	if err != nil {
		return nil, err
	}
	if (int64(r.order.Uint32(b[size-4:]))+3)&^3 != size {
		return nil, errors.New("the two lengths of a block differ")
	}
	return b[8 : size-4], nil
}

func (r *Reader) pass(to io.Writer, n int64) error {
	_, err := io.CopyN(to, r.in, n)
	if err == io.EOF {
		return io.ErrUnexpectedEOF
	}
	return err
}

func (r *Reader) secrets(size int64) error {
	if size < 20 || size > maxSecrets || r.Secrets == nil {
		return r.pass(io.Discard, size)
	}
	var block bytes.Buffer // grows with what is there, not with what is claimed
	if err := r.pass(&block, size); err != nil {
		return err
	}
	b := block.Bytes()
	if n := int64(r.order.Uint32(b[12:])); r.order.Uint32(b[8:]) == secretsTLS && n <= size-20 {
		if r.told == 0 {
			r.Secrets(b[16 : 16+n])
		}
		r.told = max(r.told-1, 0)
	}
	return nil
}

// LookAhead passes on the secrets of the next blocks before their turn, since a tool may add them after their packets.
// It does so once, and ends the life of the last frame.
func (r *Reader) LookAhead() {
	if r.scouted > 0 || r.interfaces == nil {
		return
	}
	ahead := new(bytes.Buffer)
	_, _ = io.CopyN(ahead, r.in, maxAhead) // an error comes again in its place
	scout := Reader{in: bufio.NewReaderSize(bytes.NewReader(ahead.Bytes()), maxRecord), order: r.order, interfaces: slices.Clone(r.interfaces)}
	scout.Secrets = func(keyLog []byte) {
		r.told++
		r.Secrets(keyLog)
	}
	for r.scouted = r.frame.Number; scout.nextBlock() == nil; {
		r.scouted++
	}
	r.in = bufio.NewReaderSize(io.MultiReader(ahead, r.in), maxRecord)
}

// Behind reports that frames which LookAhead has read are still to come.
func (r *Reader) Behind() bool { return r.frame.Number < r.scouted }

func (r *Reader) addInterface(b []byte) error {
	if len(b) < 8 {
		return errShortBlock
	}
	if len(r.interfaces) == maxInterfaces {
		return fmt.Errorf("a section has more than %d interfaces", maxInterfaces)
	}
	d := device{link: int(r.order.Uint16(b)), snapLen: r.order.Uint32(b[4:]), perSecond: 1e6}
	for code, value := range options(r.order, b[8:]) {
		switch {
		case code == optionResolution && len(value) == 1:
			base := uint64(10)
			if value[0]&0x80 != 0 {
				base = 2
			}
			d.perSecond = 1
			for range value[0] & 0x7f {
				var over uint64
				if over, d.perSecond = bits.Mul64(d.perSecond, base); over != 0 {
					return errors.New("an interface's unit of time is too small")
				}
			}
		case code == optionOffset && len(value) == 8:
			d.offset = int64(r.order.Uint64(value))
		}
	}
	r.interfaces = append(r.interfaces, d)
	return nil
}

func (d device) time(ticks uint64) time.Time {
	high, low := bits.Mul64(ticks%d.perSecond, 1e9)
	nanoseconds, _ := bits.Div64(high, low, d.perSecond)
	return time.Unix(min(max(int64(ticks/d.perSecond)+d.offset, 0), lastSecond), int64(nanoseconds)).UTC()
}

func (r *Reader) packet(kind uint32, b []byte) error {
	header, index := 20, uint32(0)
	if kind == blockSimple {
		header = 4
	}
	switch {
	case len(b) < header:
		return errShortBlock
	case kind == blockEnhanced:
		index = r.order.Uint32(b)
	case kind == blockOldPacket:
		index = uint32(r.order.Uint16(b))
	}
	if index >= uint32(len(r.interfaces)) {
		return fmt.Errorf("a packet names interface %d, which the file does not describe", index)
	}
	d, f, data := r.interfaces[index], &r.frame, b[header:]
	length := r.order.Uint32(b[header-4:])
	captured := min(length, cmp.Or(d.snapLen, length), uint32(len(data)))
	if kind != blockSimple {
		if captured = r.order.Uint32(b[12:]); captured > uint32(len(data)) {
			return errShortBlock
		}
		f.Time = d.time(uint64(r.order.Uint32(b[4:]))<<32 | uint64(r.order.Uint32(b[8:])))
	}
	f.Interface, f.Link, f.Data, f.Length = r.earlier+int(index), d.link, data[:captured], int(length)
	f.options, f.order = data[(captured+3)&^3:], r.order
	return nil
}

func options(order binary.ByteOrder, b []byte) iter.Seq2[uint16, []byte] {
	return func(yield func(uint16, []byte) bool) {
		for len(b) >= 4 {
			code, n := order.Uint16(b), int(order.Uint16(b[2:]))
			if code == 0 || 4+n > len(b) || !yield(code, b[4:4+n]) {
				return
			}
			b = b[min(len(b), 4+(n+3)&^3):]
		}
	}
}

// Comments are the notes that the file has on a packet.
func (f *Frame) Comments() (all []string) {
	for code, value := range options(f.order, f.options) {
		if code == optionComment {
			all = append(all, string(value))
		}
	}
	return all
}
