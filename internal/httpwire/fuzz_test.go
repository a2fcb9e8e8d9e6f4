package httpwire

import (
	"bufio"
	"bytes"
	"io"
	"reflect"
	"testing"
	"testing/iotest"
)

// A response reads the same however its bytes arrive, and one that states its length is refused if it is cut short.
func FuzzResponse(f *testing.F) {
	f.Add([]byte("HTTP/1.1 200 OK\r\nETag: \"1\"\r\nContent-Length: 2, 2\r\n\r\nabHTTP/"))
	f.Add([]byte("HTTP/1.1 200\nTransfer-Encoding: chunked\n\n2;x\r\nab\r\n0\r\nT: 1\r\n\r\n"))
	f.Add([]byte("HTTP/1.0 404 No\r\nA: b\r\n c\r\n\r\nto the end"))
	f.Fuzz(func(t *testing.T, data []byte) {
		in := bufio.NewReader(bytes.NewReader(data))
		whole, err := readResponse(in, false)
		dripped, drippedErr := readResponse(bufio.NewReader(iotest.OneByteReader(bytes.NewReader(data))), false)
		if (err == nil) != (drippedErr == nil) || err == nil && !reflect.DeepEqual(whole, dripped) {
			t.Fatalf("%+v (%v) in one piece, %+v (%v) byte by byte", whole, err, dripped, drippedErr)
		}
		if err != nil || whole.endsConnection {
			return
		}
		rest, _ := io.ReadAll(in)
		if short, err := readResponse(bufio.NewReader(bytes.NewReader(data[:len(data)-len(rest)-1])), false); err == nil {
			t.Fatalf("without its last byte it reads as %+v", short)
		}
	})
}
