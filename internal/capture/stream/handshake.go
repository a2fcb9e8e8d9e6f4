package stream

import (
	"crypto/sha256"
	"slices"

	"golang.org/x/crypto/cryptobyte"
)

// Types of handshake messages, and of extensions.
const (
	clientHello         = 1
	serverHello         = 2
	newSessionTicket    = 4
	encryptedExtensions = 8
	finished            = 20
	keyUpdate           = 24

	encryptThenMAC    = 22
	sessionTicket     = 35
	earlyData         = 42
	supportedVersions = 43

	maxHandshakeMessage = 256 << 10
)

// hello is a ClientHello or a ServerHello.
type hello struct {
	version, suite uint16
	compression    uint8
	random         [32]byte
	// session and ticket are hashes, or zero.
	session, ticket           [32]byte
	encryptThenMAC, earlyData bool
}

func readHello(s cryptobyte.String, ofClient bool) (h hello, ok bool) {
	var session, list cryptobyte.String
	if !s.ReadUint16(&h.version) || !s.CopyBytes(h.random[:]) || !s.ReadUint8LengthPrefixed(&session) {
		return h, false
	}
	h.session = nameOf(session)
	if ofClient {
		ok = s.ReadUint16LengthPrefixed(&list) && s.ReadUint8LengthPrefixed(&list)
	} else {
		ok = s.ReadUint16(&h.suite) && s.ReadUint8(&h.compression)
	}
	h.readExtensions(s)
	return h, ok
}

func (h *hello) readExtensions(s cryptobyte.String) {
	var list, data cryptobyte.String
	var kind uint16
	for s.ReadUint16LengthPrefixed(&list); list.ReadUint16(&kind) && list.ReadUint16LengthPrefixed(&data); {
		switch kind {
		case encryptThenMAC:
			h.encryptThenMAC = true
		case sessionTicket:
			h.ticket = nameOf(data)
		case earlyData:
			h.earlyData = true
		case supportedVersions:
			data.ReadUint16(&h.version) // of use only in the server's
		}
	}
}

func nameOf(session []byte) [32]byte {
	if len(session) == 0 {
		return [32]byte{}
	}
	return sha256.Sum256(session)
}

// readHandshake takes the content of a record, which may hold several messages or part of one.
func (t *secure) readHandshake(from Side, data []byte) {
	h := &t.halves[from]
	if h.handshakeLost {
		return
	}
	h.handshake = append(h.handshake, data...)
	for {
		var kind uint8
		var body cryptobyte.String
		s := cryptobyte.String(h.handshake)
		if !s.ReadUint8(&kind) || !s.ReadUint24LengthPrefixed(&body) {
			break
		}
		h.handshake = s
		t.readHandshakeMessage(from, kind, body)
	}
	if len(h.handshake) == 0 {
		h.handshake = nil
	} else if len(h.handshake) > maxHandshakeMessage {
		t.giveUp()
	}
}

func (t *secure) readHandshakeMessage(from Side, kind uint8, body cryptobyte.String) {
	h, ok := &t.halves[from], true
	switch {
	case kind == clientHello && !t.is13:
		t.offer, ok = readHello(body, true)
		t.client, t.offered = from, ok
		ok = ok && len(t.keys().secrets) > 0
	case kind == serverHello && !t.is13:
		var answer hello
		answer, ok = readHello(body, false)
		if answer.random != sha256.Sum256([]byte("HelloRetryRequest")) {
			ok = ok && t.offered && from != t.client && t.findKeys(answer)
		}
	case kind == newSessionTicket && t.master != nil:
		var ticket cryptobyte.String
		if body.Skip(4) && body.ReadUint16LengthPrefixed(&ticket) && len(ticket) > 0 {
			t.keys().remember(nameOf(ticket), t.master)
		}
	case kind == encryptedExtensions && t.is13:
		var answer hello
		answer.readExtensions(body)
		t.halves[t.client].missed = t.halves[t.client].missed || answer.earlyData
		t.skippedEarly = answer.earlyData
	case t.is13 && (kind == finished && !h.established || kind == keyUpdate && h.established):
		t.nextKey(h)
	}
	if !ok {
		t.giveUp()
	}
}

func (t *secure) keys() *keyring { return &t.slot.conn.decoder.keys }

// findKeys reports whether the records after a ServerHello can be read.
func (t *secure) findKeys(answer hello) bool {
	client, server, keys := &t.halves[t.client], &t.halves[t.client.other()], t.keys()
	secret := func(l label) []byte { return keys.secrets[secretName{l, t.offer.random}] }
	if t.suite = findSuite(answer.suite); t.suite.mode == 0 || answer.compression != 0 {
		return false
	}
	if t.is13 = answer.version == 0x304 && answer.suite>>8 == 0x13; t.is13 {
		client.now, client.next = t.suite.opener13(secret(clientHandshake)), t.suite.opener13(secret(clientTraffic))
		server.now, server.next = t.suite.opener13(secret(serverHandshake)), t.suite.opener13(secret(serverTraffic))
		return client.next != nil && server.next != nil
	}
	masters := [][]byte{secret(masterSecret), keys.sessions[t.offer.ticket], keys.sessions[answer.session]}
	i := slices.IndexFunc(masters, func(master []byte) bool { return master != nil })
	if i < 0 || answer.version != 0x303 {
		return false
	}
	if t.master = masters[i]; answer.session != [32]byte{} {
		keys.remember(answer.session, t.master)
	}
	if client.next, server.next = t.suite.openers12(t.master, t.offer.random[:], answer.random[:]); client.next == nil || server.next == nil {
		return false
	}
	client.next.encryptThenMAC, server.next.encryptThenMAC = answer.encryptThenMAC, answer.encryptThenMAC
	return true
}

// nextKey takes a ChangeCipherSpec of TLS 1.2, or a Finished or KeyUpdate of TLS 1.3.
func (t *secure) nextKey(h *recordHalf) {
	h.now, h.next, h.established = h.next, nil, true
	h.handshake, h.handshakeLost = nil, false
	if t.is13 {
		h.next = t.suite.updated(h.now)
	}
}
