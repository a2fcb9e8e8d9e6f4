package capture_test

import (
	"bytes"
	"crypto/tls"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing"

	"github.com/mcxspec/mcxspec/internal/capture"
	"github.com/mcxspec/mcxspec/internal/tests/captures"
	"github.com/mcxspec/mcxspec/internal/wire"
)

// tap captures a client's connection.
type tap struct {
	net.Conn
	mu      sync.Mutex
	packets captures.Builder
}

func (c *tap) Read(b []byte) (int, error) {
	n, err := c.Conn.Read(b)
	c.note(wire.Passing{Source: web, Destination: client, Raw: b[:n]})
	return n, err
}

func (c *tap) Write(b []byte) (int, error) {
	c.note(wire.Passing{Source: client, Destination: web, Raw: b})
	return c.Conn.Write(b)
}

func (c *tap) note(m wire.Passing) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.packets.Send(m)
}

func TestSecretsServeFromAnywhereInTheFile(t *testing.T) {
	t.Parallel()
	origin := httptest.NewTLSServer(http.NotFoundHandler())
	defer origin.Close()
	socket, err := net.Dial("tcp", origin.Listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer socket.Close()
	var keys bytes.Buffer
	seen := &tap{Conn: socket}
	secure := tls.Client(seen, &tls.Config{InsecureSkipVerify: true, KeyLogWriter: &keys})
	if _, err := io.WriteString(secure, "GET / HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n"); err != nil {
		t.Fatal(err)
	}
	if _, err := io.ReadAll(secure); err != nil {
		t.Fatal(err)
	}
	seen.packets.Close(client, web)
	bare, block := seen.packets.Capture.Pcapng(nil), captures.Secrets(keys.Bytes())
	for name, test := range map[string]struct {
		file, keyLog []byte
		messages     int
		late         bool
	}{
		"none": {bare, nil, 0, false}, "a key log": {bare, keys.Bytes(), 2, false}, "first": {seen.packets.Capture.Pcapng(keys.Bytes()), nil, 2, false},
		"last":     {slices.Concat(bare, block), nil, 2, false},
		"too late": {slices.Concat(bare, captures.Block(0x999, make([]byte, 16<<20)), block), nil, 0, true},
	} {
		s, err := capture.Read(t.Context(), bytes.NewBuffer(test.file), capture.Options{KeyLog: test.keyLog}, func(wire.Passing) {})
		if err != nil || s.HTTP != test.messages || s.UnreadableTLS != 1-test.messages/2 || s.LateKeys != test.late || s.Keys > 4 || s.CutShort != "" {
			t.Errorf("%s: %+v, %v", name, s, err)
		}
	}
}
