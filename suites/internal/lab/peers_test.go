package lab

import (
	"net/netip"
	"testing"
)

func TestStrayMessageIsHeldOnlyAgainstItsOwnServer(t *testing.T) {
	t.Parallel()
	p := peers{}
	for address, server := range map[string]string{"127.0.0.1:5060": "cms", "127.0.0.1:5070": "mcptt", "127.0.0.2:5060": "cms"} {
		p.note(netip.MustParseAddrPort(address), server)
	}
	for address, want := range map[string]string{
		"127.0.0.1:5060": "cms", "127.0.0.1:5070": "mcptt", "127.0.0.1:40000": "", "127.0.0.2:40000": "cms", "127.0.0.3:5060": "",
	} {
		if got := p.server(netip.MustParseAddrPort(address)); got != want {
			t.Errorf("%s is taken for %q, want %q", address, got, want)
		}
	}
}
