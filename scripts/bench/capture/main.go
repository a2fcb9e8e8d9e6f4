// Command capture writes a pcap for the benchmark of "mcxspec inspect": mostly other traffic, with some SIP and XCAP.
package main

import (
	"bytes"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"net/netip"
	"os"
	"time"

	"github.com/mcxspec/mcxspec/internal/tests/captures"
	"github.com/mcxspec/mcxspec/internal/wire"
)

type generator struct {
	captures.Builder
	random    *rand.ChaCha8
	now       time.Time
	hosts     int
	sip, http int
}

func main() {
	megabytes := flag.Int("mb", 1000, "size of the capture, which goes to standard output")
	flag.Parse()
	g := generator{random: rand.NewChaCha8([32]byte{}), now: time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC)}
	packets, file := 0, captures.Capture{}.Pcap()
	for round, size := 0, 0; size < *megabytes*1e6; round++ {
		g.client(round)
		g.others(round)
		if round%2 == 1 {
			g.Capture = g.Capture.GTPU()
		}
		file = g.Capture.AppendRecords(file)
		if _, err := os.Stdout.Write(file); err != nil {
			log.Fatal(err)
		}
		size, packets, file, g.Capture = size+len(file), packets+len(g.Capture), file[:0], nil
	}
	fmt.Fprintf(os.Stderr, "%d packets, %d SIP and %d HTTP messages\n", packets, g.sip, g.http)
}

func (g *generator) send(transport wire.Transport, from, to netip.AddrPort, raw []byte) {
	g.now = g.now.Add(time.Millisecond)
	g.Send(wire.Passing{Time: g.now, Transport: transport, Source: from, Destination: to, Raw: raw})
}

func (g *generator) noise(prefix string, n int) []byte {
	b := make([]byte, n)
	_, _ = g.random.Read(b)
	return append([]byte(prefix), b...)
}

// host is a new address each time.
func (g *generator) host() netip.AddrPort {
	g.hosts++
	return netip.AddrPortFrom(netip.AddrFrom4([4]byte{10, byte(g.hosts >> 16), byte(g.hosts >> 8), byte(g.hosts)}), uint16(40000+g.hosts%20000))
}

func server(port uint16) netip.AddrPort {
	return netip.AddrPortFrom(netip.MustParseAddr("192.0.2.1"), port)
}

// others adds half a megabyte: RTP, bulk TCP, TLS without keys, and short flows, half of which never close.
func (g *generator) others(round int) {
	caller := g.host()
	for range 500 {
		g.send(wire.UDP, caller, server(uint16(20000+round%5000*2)), g.noise("\x80\x00", 170))
	}
	bulk := g.host()
	g.send(wire.TCP, bulk, server(5201), g.noise("\x00", 200_000))
	g.Close(bulk, server(5201))
	for range 5 {
		browser, hello := g.host(), "\x16\x03\x03\x00\x2d\x01\x00\x00\x29\x03\x03"
		g.send(wire.TCP, browser, server(443), append(g.noise(hello, 32), "\x00\x00\x02\xc0\x2f\x01\x00"...))
		g.send(wire.TCP, server(443), browser, append(g.noise("\x16\x03\x03\x00\x2a\x02\x00\x00\x26\x03\x03", 32), "\x00\xc0\x2f\x00"...))
		for _, way := range [][2]netip.AddrPort{{browser, server(443)}, {server(443), browser}} {
			g.send(wire.TCP, way[0], way[1], g.noise("\x14\x03\x03\x00\x01\x01\x16\x03\x03\x00\x28", 40))
		}
		g.send(wire.TCP, server(443), browser, bytes.Repeat(g.noise("\x17\x03\x03\x30\x00", 0x3000), 2))
		g.Close(browser, server(443))
	}
	for i := range 50 {
		brief := g.host()
		g.send(wire.TCP, brief, server(7001), g.noise("\x01", 60))
		if i%2 == 0 {
			g.Close(brief, server(7001))
		}
	}
}

// client subscribes to a document, fetches it and unsubscribes, over UDP and TCP in turn.
func (g *generator) client(n int) {
	ue, cms, transport, via := g.host(), server(5060), wire.UDP, "UDP"
	if n%4 >= 2 {
		transport, via = wire.TCP, "TCP"
	}
	user := fmt.Sprintf("sip:user%d@example.org", n)
	path := "resource-lists/users/" + user + "/index"
	withBody := func(head, mediaType, body string) []byte {
		if body != "" {
			head += "Content-Type: " + mediaType + "\r\n"
		}
		return fmt.Appendf(nil, "%sContent-Length: %d\r\n\r\n%s", head, len(body), body)
	}
	transaction := func(from, to netip.AddrPort, method string, cseq int, fromField, toField, toTag, fields, answerFields, mediaType, body string) {
		head := func(toField string, contact netip.AddrPort) string {
			return fmt.Sprintf("Via: SIP/2.0/%s %s;branch=z9hG4bK%s%d.%d\r\nFrom: %s\r\nTo: %s\r\nCall-ID: call%d\r\nCSeq: %d %s\r\nContact: <sip:%s>\r\n",
				via, from, method, n, cseq, fromField, toField, n, cseq, method, contact)
		}
		g.send(transport, from, to, withBody(fmt.Sprintf("%s sip:%s SIP/2.0\r\n%sMax-Forwards: 70\r\nEvent: xcap-diff\r\n%s", method, to, head(toField, from), fields), mediaType, body))
		g.send(transport, to, from, withBody("SIP/2.0 200 OK\r\n"+head(toField+toTag, to)+answerFields, "", ""))
		g.sip += 2
	}
	const lists, diff, proxy = "application/resource-lists+xml", "application/xcap-diff+xml", "<sip:cms@example.org>"
	subscriber := "<" + user + ">;tag=a"
	list := `<?xml version="1.0" encoding="UTF-8"?><resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list><entry uri="` + path + `"/></list></resource-lists>`
	state := `<?xml version="1.0" encoding="UTF-8"?><xcap-diff xmlns="urn:ietf:params:xml:ns:xcap-diff" xcap-root="http://192.0.2.1/"><document sel="` + path + `" new-etag="1"/></xcap-diff>`

	transaction(ue, cms, "SUBSCRIBE", 1, subscriber, proxy, ";tag=b", "Expires: 600\r\n", "Expires: 600\r\n", lists, list)
	transaction(cms, ue, "NOTIFY", 1, proxy+";tag=b", subscriber, "", "Subscription-State: active;expires=600\r\n", "", diff, state)
	g.send(wire.TCP, ue, server(80), []byte("GET /"+path+" HTTP/1.1\r\nHost: 192.0.2.1\r\n\r\n"))
	g.send(wire.TCP, server(80), ue, withBody("HTTP/1.1 200 OK\r\nETag: \"1\"\r\n", lists, list))
	g.Close(ue, server(80))
	g.http += 2
	transaction(ue, cms, "SUBSCRIBE", 2, subscriber, proxy+";tag=b", "", "Expires: 0\r\n", "Expires: 0\r\n", "", "")
	transaction(cms, ue, "NOTIFY", 2, proxy+";tag=b", subscriber, "", "Subscription-State: terminated;reason=timeout\r\n", "", diff, state)
}
