package userfile

import (
	"bufio"
	"bytes"
	"io"
	"regexp"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

const byteOrderMark = "\uFEFF"

var (
	lineEnd = regexp.MustCompile(`\r\r\n|\r\n?`)
	// Where files were joined, a mark starts a line in the middle.
	leadingMarks = regexp.MustCompile(`(?m)^\x{FEFF}+`)
)

// ReadText is Read, and then Text.
func ReadText(path string, kind Kind) ([]byte, error) {
	raw, err := Read(path, kind)
	return Text(raw), err
}

// Text undoes what editors and shells do to a text: UTF-16, byte-order marks, line ends and a closing Ctrl-Z.
// Each line keeps its number.
func Text(raw []byte) []byte {
	if decoder := utf16Decoder(raw); decoder != nil {
		raw, _ = decoder.Bytes(raw) // it replaces what it cannot read
	}
	if bytes.Contains(raw, []byte("\r")) {
		raw = lineEnd.ReplaceAllLiteral(raw, []byte("\n"))
	}
	if bytes.Contains(raw, []byte(byteOrderMark)) {
		raw = leadingMarks.ReplaceAllLiteral(raw, nil)
	}
	return bytes.TrimRight(raw, "\x1a")
}

// Stream gives a text that is too large to hold as UTF-8, without the marks at its start.
func Stream(r io.Reader) io.Reader {
	const maxMarks = 4 // each tool that has saved it may have added one
	in := bufio.NewReader(r)
	start, err := in.Peek(2)
	if err != nil {
		return io.MultiReader(bytes.NewReader(start), failing{err})
	}
	if decoder := utf16Decoder(start); decoder != nil {
		in = bufio.NewReader(decoder.Reader(in))
	}
	for range maxMarks {
		switch start, err := in.Peek(len(byteOrderMark)); {
		case err != nil:
			return io.MultiReader(bytes.NewReader(start), failing{err})
		case string(start) == byteOrderMark:
			_, _ = in.Discard(len(start)) // it is in the buffer
		}
	}
	return in
}

// failing hands on an error that Peek has taken from a reader.
type failing struct{ err error }

func (f failing) Read([]byte) (int, error) { return 0, f.err }

// utf16Decoder spots UTF-16 by its mark, or by the zero half of an ASCII first character (YAML 1.2, 5.2). It is nil for other text.
func utf16Decoder(raw []byte) *encoding.Decoder {
	switch {
	case len(raw) < 2:
	case raw[0] == 0xFF && raw[1] == 0xFE, raw[0] != 0 && raw[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder()
	case raw[0] == 0xFE && raw[1] == 0xFF, raw[0] == 0 && raw[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder()
	}
	return nil
}
