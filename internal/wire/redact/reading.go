package redact

import "bytes"

// decoder puts each byte that a text stands for into a reading.
type decoder func(r *reading, text []byte)

// reading takes a decoder's bytes. Few texts hold a secret, so it keeps no positions:
// after a find the decoder runs again, and the reading masks the source of each marked byte.
type reading struct {
	decoded []byte
	// marks and out are set for the second run.
	marks, out []byte
}

// put takes the byte that text[start:end] stands for.
func (r *reading) put(c byte, start, end int) {
	if r.marks != nil && r.marks[len(r.decoded)] != 0 {
		mask(r.out[start:end])
	}
	r.decoded = append(r.decoded, c)
}

// keep takes text[start:end] as it is.
func (r *reading) keep(text []byte, start, end int) {
	if r.marks != nil {
		for i, mark := range r.marks[len(r.decoded):][:end-start] {
			if mark != 0 {
				mask(r.out[start+i:][:1])
			}
		}
	}
	r.decoded = append(r.decoded, text[start:end]...)
}

// part keeps what follows from joining what went before.
func (r *reading) part() { r.put(0, 0, 0) }

func (d decoder) read(text []byte) []byte {
	r := reading{decoded: make([]byte, 0, len(text))}
	d(&r, text)
	return r.decoded
}

// through runs a masking on the decoded text, and masks in out what its finds were decoded from.
func through(d decoder, out, text []byte, masking func(out, text []byte)) {
	decoded := d.read(text)
	marks := make([]byte, len(decoded))
	masking(marks, decoded)
	if bytes.IndexByte(marks, '*') >= 0 {
		d(&reading{decoded: decoded[:0], marks: marks, out: out}, text)
	}
}
