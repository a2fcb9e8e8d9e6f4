package capfile

import (
	"encoding/binary"
	"fmt"
	"time"
)

// isPcap learns the byte order, the unit of time and the form of the records from the magic number.
func (r *Reader) isPcap(magic []byte) bool {
	if len(magic) < 4 {
		return false
	}
	for _, r.order = range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		switch r.order.Uint32(magic) {
		case 0xa1b2c3d4:
			r.recordHeader, r.tick = 16, time.Microsecond
		case 0xa1b23c4d:
			r.recordHeader, r.tick = 16, time.Nanosecond
		case 0xa1b2cd34: // Kuznetzov's, which some routers write
			r.recordHeader, r.tick = 24, time.Microsecond
		default:
			continue
		}
		return true
	}
	return false
}

func (r *Reader) fileHeader() error {
	header, err := r.take(24)
	if err != nil {
		return err
	}
	r.frame.Link = int(r.order.Uint32(header[20:]) & 0xffff) // the upper half describes the FCS
	r.next = r.nextRecord
	return r.next()
}

func (r *Reader) nextRecord() error {
	b, err := r.peek(r.recordHeader)
	if err != nil {
		return err
	}
	captured := r.order.Uint32(b[8:])
	if captured > uint32(maxRecord-r.recordHeader) {
		return fmt.Errorf("a packet claims %d bytes", captured)
	}
	if b, err = r.take(r.recordHeader + int(captured)); err != nil {
		return err
	}
	r.frame.Time = time.Unix(int64(r.order.Uint32(b)), int64(r.order.Uint32(b[4:]))*int64(r.tick)).UTC()
	r.frame.Data, r.frame.Length = b[r.recordHeader:], int(r.order.Uint32(b[12:]))
	return nil
}
