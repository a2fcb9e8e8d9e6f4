package main

import (
	"bytes"
	"net/netip"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/internal/tests/captures"
	"github.com/mcxspec/mcxspec/internal/wire"
)

func TestInspectSaysWhatItCouldReadOfStandardInput(t *testing.T) {
	t.Parallel()
	client, server := netip.MustParseAddrPort("192.0.2.1:40000"), netip.MustParseAddrPort("192.0.2.2:80")
	get := func(path string) []wire.Passing {
		return []wire.Passing{
			{Protocol: wire.HTTP, Transport: wire.TCP, Source: client, Destination: server, Raw: []byte("GET " + path + " HTTP/1.1\r\nHost: example.com\r\n\r\n")},
			{Protocol: wire.HTTP, Transport: wire.TCP, Source: server, Destination: client, Raw: []byte("HTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n")},
		}
	}
	twice := captures.Of(append(get("/r/resource-lists/users/sip:a@example.com/index"), get("/")...)...).Pcap()
	for name, c := range map[string]struct {
		input []byte
		code  int
		says  string
	}{
		"no capture":       {[]byte("This is a letter, and no capture at all.\n"), 2, "standard input"},
		"nothing to judge": {captures.Of(get("/")...).Pcap(), 3, "other HTTP messages"},
		"cut short":        {twice[:len(twice)-10], 1, "as far as it goes"},
	} {
		t.Run(name, func(t *testing.T) {
			cmd := exec.CommandContext(t.Context(), os.Args[0], "inspect", "--out", t.TempDir(), "-")
			cmd.Stdin = bytes.NewReader(c.input)
			out, err := cmd.CombinedOutput()
			if cmd.ProcessState.ExitCode() != c.code || !strings.Contains(strings.Join(strings.Fields(string(out)), " "), c.says) {
				t.Errorf("want exit code %d and %q, got %v:\n%s", c.code, c.says, err, out)
			}
		})
	}
}
