package judge

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
)

// routing holds the Request-URI, Route and destination of a NOTIFY against its dialog (RFC 3261 12.2.1.1).
func (s *subscription) routing(f *followed) {
	if !s.whole() {
		return
	}
	set, routes, target := s.first.Values("Record-Route"), f.Values("Route"), f.URI
	// For a strict router, the first route and the target change places.
	if len(set) > 0 && len(routes) > 0 && sameURI(target, uriIn(set[0])) && !sameURI(uriIn(routes[len(routes)-1]), uriIn(set[len(set)-1])) {
		routes, target = slices.Concat(set[:1], routes[:len(routes)-1]), uriIn(routes[len(routes)-1])
	}
	switch {
	case len(set) > 0 && !slices.EqualFunc(routes, set, sameRoute):
		f.found["route-set"] = mismatch("Route", strings.Join(f.Values("Route"), ", "), strings.Join(set, ", "))
	case len(set) > 0:
		f.found["route-set"] = holds("")
	case len(f.Values("Via")) == 1: // or proxies have built a route set that we did not see
		f.found["route-set"] = unless(len(routes) > 0, "Route "+quote(f.Get("Route"))+" in a dialog without a route set", f.Get("Route"))
	}
	if slices.ContainsFunc(s.terms, func(t *terms) bool { return t.target == "" }) {
		return
	}
	i := slices.IndexFunc(s.terms, func(t *terms) bool { return t.addressedBy(target) })
	if i < 0 {
		f.found["remote-target"] = mismatch("Request-URI", target, s.terms[len(s.terms)-1].target)
		return
	}
	f.found["remote-target"] = holds("")
	if len(set) > 0 {
		s.nextHop(f, uriIn(set[0]), false)
	} else if len(s.terms) == 1 {
		s.nextHop(f, s.terms[0].target, !sameURI(target, s.terms[0].target))
	}
}

// sameRoute wants all the parameters of the URI (RFC 3261 12.1.1).
func sameRoute(got, want string) bool {
	x, _ := sipmsg.ParseURI(uriIn(got))
	y, _ := sipmsg.ParseURI(uriIn(want))
	return sameURI(uriIn(got), uriIn(want)) && keeps(x.Params, y.Params) && keeps(y.Params, valueless(x.Params))
}

func valueless(params sipmsg.Params) (names sipmsg.Params) {
	for _, p := range params {
		names = append(names, sipmsg.Param{Name: p.Name})
	}
	return names
}

// addressedBy lets a server mend the address of a Contact behind NAT, to where it saw the SUBSCRIBE come from.
func (t *terms) addressedBy(target string) bool {
	got, _ := sipmsg.ParseURI(target)
	want, _ := sipmsg.ParseURI(t.target)
	if got.Scheme != want.Scheme || got.User != want.User {
		return sameURI(target, t.target)
	}
	if sameURI(target, t.target) {
		return keeps(got.Params, want.Params)
	}
	source, _ := ends(t.entry)
	address := socketOf(got.Host, got.Port)
	if t.answer == nil {
		return address == source || address.IsValid() && address.Addr() != source.Addr()
	}
	seen := t.seenFrom()
	return address.IsValid() && (address == source || address == seen || address.Addr() == seen.Addr() && seen.Addr() != source.Addr())
}

// seenFrom is the source of a request as its answer tells it (RFC 3261 18.2.1, RFC 3581), or else as its Via does.
func (t *transaction) seenFrom() netip.AddrPort {
	via, _ := sipmsg.ParseVia(cmp.Or(t.answer, t.Message).First("Via"))
	received, _ := via.Params.Get("received")
	rport, _ := via.Params.Get("rport")
	port, _ := strconv.Atoi(rport)
	return socketOf(cmp.Or(received, via.Host), cmp.Or(port, via.Port))
}

// socketOf is invalid for a host name.
func socketOf(host string, port int) netip.AddrPort {
	ip, err := netip.ParseAddr(host)
	if err != nil {
		return netip.AddrPort{}
	}
	return netip.AddrPortFrom(ip.Unmap(), uint16(cmp.Or(port, 5060)))
}

// nextHop is RFC 3261 8.1.2. It can tell only where the hop is not the address in the SUBSCRIBE's Via.
func (s *subscription) nextHop(f *followed, hop string, mended bool) {
	uri, _ := sipmsg.ParseURI(hop)
	via, _ := sipmsg.ParseVia(s.first.First("Via"))
	due, back := socketOf(uri.Host, uri.Port), socketOf(via.Host, via.Port)
	_, came := ends(f.entry)
	// Behind NAT, the way back is the only one.
	if !due.IsValid() || due == back || s.first.seenFrom().Addr() != back.Addr() || came != due && came != back {
		return
	}
	r := unless(came == back, fmt.Sprintf("a NOTIFY at %s, which is the Via of the SUBSCRIBE, and not at %s", came, due), "")
	r.soft = mended
	f.found["next-hop"] = r
}
