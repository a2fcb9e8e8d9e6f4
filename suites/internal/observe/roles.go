package observe

import (
	"cmp"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/mcs/mcpttinfo"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
)

// learn takes from a message who is a proxy, what kind of server it is about, and where the documents are.
func (o *Observer) learn(d *dialog, h *hop) {
	m := h.SIP
	d.critical = d.critical || criticalSign.Match(h.Raw)
	for _, value := range m.Values("Record-Route") {
		o.noteProxy(socketIn(value))
	}
	if !m.IsRequest() {
		// A proxy that is nearer to the server has added to the route, or this one has.
		if i := slices.IndexFunc(h.requests, func(r *hop) bool { return r.depth == h.depth && r.SIP != nil }); i >= 0 && !h.ofServer &&
			len(m.Values("Record-Route")) > len(h.requests[i].SIP.Values("Record-Route")) {
			o.noteProxy(h.Remote)
		}
		return
	}
	source, destination, side := h.Local, h.Remote, &d.ofClient
	if h.Inbound {
		source, destination, side = destination, source, &d.ofServer
	}
	if side.fewest == 0 || h.depth < side.fewest {
		side.fewest = h.depth
	}
	vias := m.Values("Via")
	for i, value := range vias {
		via, _ := sipmsg.ParseVia(value)
		address := socket(via.Host, via.Port)
		if i < len(vias)-1 {
			o.noteProxy(address)
		} else if len(vias) == 1 && h.ofServer {
			remember(o.notifiers, address, true)
		}
	}
	if h.depth > 1 {
		o.noteProxy(source)
	} else if h.ofServer {
		remember(o.notifiers, source, true)
		remember(o.notifiers, socketIn(m.First("Contact")), true)
	}
	if h.ofServer && m.Has("Route") && !o.notifiers[destination] && socketIn(m.First("Route")) == destination {
		o.noteProxy(destination)
	}
	for _, r := range h.requests {
		if r.depth < h.depth && !h.ofServer {
			o.noteProxy(r.Remote)
		}
	}
	switch {
	case d.kind != "":
	case d.method != "SUBSCRIBE":
		d.kind = "mcptt"
	case configSign.Match(h.Raw):
		d.kind = "cms"
	case groupSign.Match(m.Body) || groupSign.MatchString(m.URI):
		d.kind = "gms"
	}
	if d.kind != "" && d.critical && !h.ofServer && !o.proxies[h.Remote] {
		remember(o.kinds, h.Remote, d.kind)
	}
	if d.root == nil && h.ofServer {
		for _, diff := range diffsIn(m) {
			if root := rootIn(diff); root != nil {
				d.root = root
				o.learnRoot(d.kind, root)
			}
		}
	}
}

// rootIn returns the XCAP root that a diff names, or nil.
func rootIn(diff *xcapdiff.Diff) *url.URL {
	root, err := url.Parse(strings.TrimRight(brief(diff.Root), "/"))
	if err != nil || root.Host == "" || root.Scheme != "http" && root.Scheme != "https" {
		return nil
	}
	return root
}

func (o *Observer) noteProxy(address netip.AddrPort) {
	if address.IsValid() {
		remember(o.proxies, address, true)
	}
}

// socket is invalid for a host name.
func socket(host string, port int) netip.AddrPort {
	ip, err := netip.ParseAddr(host)
	if err != nil {
		return netip.AddrPort{}
	}
	return netip.AddrPortFrom(ip.Unmap(), uint16(cmp.Or(port, 5060)))
}

func socketIn(value string) netip.AddrPort {
	uri, _ := sipmsg.ParseURI(uriIn(value))
	return socket(uri.Host, uri.Port)
}

func uriIn(value string) string {
	address, _ := sipmsg.ParseAddress(value)
	return address.URI
}

// name gives a dialog its parties, as soon as a hop shows them.
func (o *Observer) name(d *dialog, h *hop, nearServer, nearClient bool) {
	if nearServer && d.server == "" {
		d.address = h.Remote
		if h.ofServer && h.Inbound && h.SIP != nil {
			// A NOTIFY may leave from any port.
			if via, _ := sipmsg.ParseVia(h.SIP.First("Via")); socket(via.Host, via.Port).Addr() == h.Remote.Addr() {
				d.address = socket(via.Host, via.Port)
			}
		}
		known := o.statedKind(d.address)
		d.kind, d.critical = cmp.Or(d.kind, known, o.kinds[d.address]), d.critical || known != ""
		if d.method == "SUBSCRIBE" && d.kind == "mcptt" {
			d.kind = ""
		}
		d.hidden = known == "" && (d.ofServer.fewest > 1 || o.proxies[d.address] && !o.notifiers[d.address])
		name := serverName(cmp.Or(d.kind, "cms"), d.critical, h.Protocol)
		if d.critical && d.kind == "" {
			name = "CMS or GMS"
		}
		if d.server = at(name, d.address); d.hidden {
			d.server = name + " behind the " + at("SIP core", d.address)
		}
	}
	if nearClient && h.SIP != nil && (d.client == nil || h.SIP.IsRequest() && !h.ofServer) {
		o.nameClient(d, h)
	}
	clientSide, serverSide := "SIP core", "SIP core"
	if nearClient && d.client != nil && (d.ofClient.fewest == 1 || d.ofClient.fewest == 0 && !o.proxies[h.Local]) {
		clientSide = strings.TrimSuffix(d.client.name, " at "+h.Local.Addr().String())
	}
	if nearServer && !d.hidden {
		serverSide = strings.TrimSuffix(d.server, " at "+d.address.String())
	}
	label(h.Entry, clientSide, serverSide)
}

func (o *Observer) nameClient(d *dialog, h *hop) {
	address, field, token := h.Local.Addr(), "From", ""
	if h.ofServer {
		field = "To"
	} else if vias := h.SIP.Values("Via"); len(vias) > 1 {
		via, _ := sipmsg.ParseVia(vias[len(vias)-1])
		received, _ := via.Params.Get("received")
		address = cmp.Or(socket(cmp.Or(received, via.Host), 0).Addr(), address)
	} else if h.SIP.IsRequest() {
		d.source = h.Local
	}
	if d.method == "REGISTER" {
		field = "To"
	}
	identity := uriIn(h.SIP.Get(field))
	if strings.Contains(identity, "anonymous") {
		identity = cmp.Or(uriIn(h.SIP.First("P-Preferred-Identity")), uriIn(h.SIP.First("P-Asserted-Identity")), identity)
	}
	parts, _ := h.SIP.Parts()
	for _, part := range parts {
		if sipmsg.SameMediaType(part.ContentType, mcpttinfo.MediaType) {
			info, _ := mcpttinfo.Parse(part.Body) // the client's checks judge it
			token = cmp.Or(token, info.AccessToken)
		}
	}
	if c := o.clientAt(address, identity, token); d.client == nil {
		d.client = c
	}
}

// statedKind is the kind of the target's server at an address, or "".
func (o *Observer) statedKind(address netip.AddrPort) string {
	for _, kind := range []string{"cms", "gms", "mcptt"} {
		if s := o.stated(kind); s != nil && s.Address != nil && socket(s.Address.Host, s.Address.Port) == address {
			return kind
		}
	}
	return ""
}
