package testpeers

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
	"net"
	"slices"
	"sync/atomic"
	"testing"
)

// The keys and the vector are test set 1 of TS 35.208, so the HSS shares no code with the client.
const (
	SubscriberK  = "465b5ce8b199b49faa5f0a2ee238a6bc"
	SubscriberOP = "cdc202d5123e20f62b6d676ac72cb318"

	randAndAUTN  = "23553cbe9637a89d218ae64dae47bf35" + "55f328b43577b9b94a9ffac354dfafb3"
	expectedRES  = "a54211d5e3ba50bf"
	cipherKey    = "b40ba9a3c58b2a05bbf0d987b21bf8cb"
	integrityKey = "f769bcd751044604127672711c6d3441"
)

// The commands of RFC 6733 and TS 29.229.
const capabilitiesExchange, deviceWatchdog, serverAssignment, multimediaAuth = 257, 280, 301, 303

// Their AVPs. Those from 600 on are 3GPP's.
const (
	userName, hostIPAddress, authApplicationID, vendorApplicationID, sessionID = 1, 257, 258, 260, 263
	originHost, vendorID, resultCode, productName, originRealm                 = 264, 266, 268, 269, 296
	publicIdentity, userData, numberAuthItems, authScheme, sipAuthenticate     = 601, 606, 607, 608, 609
	sipAuthorization, authDataItem, itemNumber, ckAVP, ikAVP                   = 610, 612, 613, 625, 626
)

const (
	vendor3GPP, applicationCx, success = 10415, 16777216, 2001
	headerSize, requestFlag            = 20, 0x80
)

// hss is as much of an HSS as an S-CSCF needs to register anyone.
type hss struct {
	port int
	// open is set once the S-CSCF has answered a watchdog request, which it does only on a connection that it will use.
	open atomic.Bool
}

func startHSS(t testing.TB) *hss {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	t.Cleanup(func() { listener.Close() })
	h := &hss{port: listener.Addr().(*net.TCPAddr).Port}
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go h.serve(conn)
		}
	}()
	return h
}

// serve ends with the S-CSCF.
func (h *hss) serve(conn net.Conn) {
	defer conn.Close()
	origin := slices.Concat(avp(originHost, []byte("127.0.0.1")), avp(originRealm, []byte("example.com")))
	for header := make([]byte, headerSize); ; {
		if _, err := io.ReadFull(conn, header); err != nil {
			return
		}
		body := make([]byte, max(uint24(header)-headerSize, 0))
		if _, err := io.ReadFull(conn, body); err != nil {
			return
		}
		if header[4]&requestFlag == 0 {
			h.open.Store(true)
			continue
		}
		command, asked := uint24(header[4:]), readAVPs(body)
		var session []byte
		if id := asked[sessionID]; id != nil {
			session = avp(sessionID, id)
		}
		header[4] &^= requestFlag
		out := diameter(header[4:], session, avp(resultCode, number(success)), origin, answer(command, asked))
		if command == capabilitiesExchange {
			out = append(out, diameter(slices.Concat(number(requestFlag<<24|deviceWatchdog), number(0), number(1), number(1)), origin)...)
		}
		if _, err := conn.Write(out); err != nil {
			return
		}
	}
}

func answer(command int, asked map[int][]byte) []byte {
	cx := avp(vendorApplicationID, avp(vendorID, number(vendor3GPP)), avp(authApplicationID, number(applicationCx)))
	switch command {
	case capabilitiesExchange:
		return slices.Concat(avp(hostIPAddress, []byte{0, 1, 127, 0, 0, 1}), avp(vendorID, number(vendor3GPP)), avp(productName, []byte("hss")), cx)
	case multimediaAuth:
		return slices.Concat(cx, avp(userName, asked[userName]), avp(publicIdentity, asked[publicIdentity]), avp(numberAuthItems, number(1)),
			avp(authDataItem, avp(itemNumber, number(1)), avp(authScheme, []byte("Digest-AKAv1-MD5")), avp(sipAuthenticate, unhex(randAndAUTN)),
				avp(sipAuthorization, unhex(expectedRES)), avp(ckAVP, unhex(cipherKey)), avp(ikAVP, unhex(integrityKey))))
	case serverAssignment:
		return slices.Concat(cx, avp(userName, asked[userName]), avp(userData, fmt.Appendf(nil,
			"<IMSSubscription><PrivateID>%s</PrivateID><ServiceProfile><PublicIdentity><Identity>%s</Identity></PublicIdentity></ServiceProfile></IMSSubscription>",
			asked[userName], asked[publicIdentity])))
	}
	return nil
}

// diameter puts the version and length before the rest of a header, and the AVPs after it.
func diameter(header []byte, avps ...[]byte) []byte {
	body := slices.Concat(avps...)
	return slices.Concat(number(1<<24|uint32(headerSize+len(body))), header, body)
}

func avp(code uint32, parts ...[]byte) []byte {
	data, flags := slices.Concat(parts...), uint32(0x40)
	if code >= 600 {
		data, flags = append(number(vendor3GPP), data...), 0xc0
	}
	return slices.Concat(number(code), number(flags<<24|uint32(8+len(data))), data, make([]byte, -len(data)&3))
}

func readAVPs(body []byte) map[int][]byte {
	found := map[int][]byte{}
	for len(body) >= 8 {
		start, end := 8+4*int(body[4]>>7), uint24(body[4:])
		if end < start || end > len(body) {
			break
		}
		found[uint24(body)], body = body[start:end], body[min((end+3)&^3, len(body)):]
	}
	return found
}

func number(n uint32) []byte { return binary.BigEndian.AppendUint32(nil, n) }

func uint24(word []byte) int { return int(binary.BigEndian.Uint32(word) & 0xffffff) }

func unhex(text string) []byte {
	raw, _ := hex.DecodeString(text) // a constant
	return raw
}
