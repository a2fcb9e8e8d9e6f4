package sipnet

import (
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"

	"github.com/mcxspec/mcxspec/internal/wire"
)

// Addr is where SIP messages go. Host has no brackets.
type Addr struct {
	Transport wire.Transport
	Host      string
	Port      int
}

// ParseAddr reads transport:host:port, such as udp:cms.example.com:5060 or tcp:[::1]:5060.
func ParseAddr(text string) (Addr, error) {
	name, hostPort, _ := strings.Cut(text, ":")
	transport := wire.Transport(strings.ToLower(name))
	if transport != wire.UDP && transport != wire.TCP && transport != wire.TLS {
		return Addr{}, fmt.Errorf("SIP address %q must begin with udp:, tcp: or tls: before the host", text)
	}
	host, digits, err := net.SplitHostPort(hostPort)
	if err != nil || host == "" || strings.ContainsAny(host, " \t/@;") {
		return Addr{}, fmt.Errorf("SIP address %q is not of the form %s:host:port", text, transport)
	}
	port, err := strconv.ParseUint(digits, 10, 16)
	if err != nil || port == 0 {
		return Addr{}, fmt.Errorf("SIP address %q needs a port from 1 to 65535", text)
	}
	return Addr{transport, host, int(port)}, nil
}

// String is the form that ParseAddr reads.
func (a Addr) String() string { return string(a.Transport) + ":" + a.HostPort() }

// HostPort is the address without its transport.
func (a Addr) HostPort() string { return net.JoinHostPort(a.Host, strconv.Itoa(a.Port)) }

// TransportParam is the URI parameter that selects a transport; UDP needs none.
func TransportParam(transport wire.Transport) string {
	if transport == wire.UDP {
		return ""
	}
	return ";transport=" + string(transport)
}

func addrOf(transport wire.Transport, ap netip.AddrPort) Addr {
	return Addr{transport, ap.Addr().String(), int(ap.Port())}
}

// advertised completes the configured host[:port] from the bound address.
func advertised(configured string, local netip.AddrPort) string {
	if _, _, err := net.SplitHostPort(configured); err == nil {
		return configured
	}
	host := strings.Trim(configured, "[]")
	if host == "" {
		host = local.Addr().WithZone("").String()
		if local.Addr().IsUnspecified() {
			host = interfaceIP()
		}
	}
	return net.JoinHostPort(host, strconv.Itoa(int(local.Port())))
}

// interfaceIP stands in for a wildcard, which no peer can send to.
func interfaceIP() string {
	addrs, _ := net.InterfaceAddrs()
	for _, a := range addrs {
		if network, ok := a.(*net.IPNet); ok && network.IP.To4() != nil && network.IP.IsGlobalUnicast() {
			return network.IP.String()
		}
	}
	return "127.0.0.1"
}
