package testpeers

import (
	"fmt"
	"net"
	"os"
	"testing"
)

func TestAFreeAddressGoesToNobodyElse(t *testing.T) {
	// Among so many, ports that are merely unbound come up twice.
	given := map[string]bool{}
	for range 400 {
		address := FreeAddress(t)
		if given[address] {
			t.Fatalf("%s was given twice", address)
		}
		given[address] = true
	}
	if setting, err := os.ReadFile("/proc/sys/net/ipv4/ip_local_port_range"); err == nil {
		var lowest int
		if _, err := fmt.Sscan(string(setting), &lowest); err == nil && lowest < endOfPorts {
			t.Skipf("this machine is set to pick ports from %d on", lowest)
		}
	}
	for range 400 {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		check(t, err)
		check(t, listener.Close())
		if given[listener.Addr().String()] {
			t.Fatalf("a server that asked for any port got %s", listener.Addr())
		}
	}
}
