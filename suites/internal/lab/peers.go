package lab

import "net/netip"

// peers holds the kind of server that has spoken in a scenario from each port of each host.
type peers map[netip.Addr]map[uint16]string

func (p peers) note(address netip.AddrPort, server string) {
	if p[address.Addr()] == nil {
		p[address.Addr()] = map[uint16]string{}
	}
	p[address.Addr()][address.Port()] = server
}

// server names the sender of a message that belongs to no scenario. A new port of a host with two servers is nobody's.
func (p peers) server(address netip.AddrPort) string {
	ports, only := p[address.Addr()], ""
	if server, known := ports[address.Port()]; known {
		return server
	}
	for _, server := range ports {
		if only != "" && server != only {
			return ""
		}
		only = server
	}
	return only
}
