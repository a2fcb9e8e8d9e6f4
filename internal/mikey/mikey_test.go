package mikey

import (
	"bytes"
	"errors"
	"flag"
	"os"
	"reflect"
	"slices"
	"sync"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/mcxspec/mcxspec/internal/mikey/eccsi"
	"github.com/mcxspec/mcxspec/internal/mikey/sakke"
)

func TestMain(m *testing.M) {
	// A seed on the command line still wins, as it is parsed later.
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

type world struct {
	now           time.Time
	alice, server *KeySet
}

var testWorld = sync.OnceValue(func() world {
	now := time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)
	encryption, authentication := must(sakke.ParseMasterKey([]byte("encryption"))), must(eccsi.ParseMasterKey([]byte("authentication")))
	d := &Domain{URI: "kms.example.org", PeriodLength: 86400, Encryption: encryption.Public(), Authentication: authentication.Public()}
	issue := func(uri string) *KeySet {
		uid := d.UID(uri, d.Period(now))
		return &KeySet{d, uri, d.Period(now), uid, must(encryption.Issue(uid[:])), authentication.Issue(uid[:])}
	}
	return world{now, issue("sip:alice@example.org"), issue("sip:server@example.org")}
})

func (w world) seal(layout Layout) []byte {
	return must(Seal(NewCSK(), w.alice, w.server.URI, layout, w.now))
}

func (w world) open(raw []byte) (Key, error) {
	m, err := Parse(raw)
	if err != nil {
		return Key{}, err
	}
	return m.Open(w.server)
}

func TestSealAndOpen(t *testing.T) {
	t.Parallel()
	w := testWorld()
	for _, layout := range []Layout{LayoutUIDs, LayoutURIs} {
		key := NewCSK()
		raw := must(Seal(key, w.alice, w.server.URI, layout, w.now))
		if got, err := w.open(raw); got != key || !got.IsCSK() {
			t.Errorf("layout %d: got %x, %v, want the CSK %x", layout, got, err, key)
		}
		if m := must(Parse(raw)); !m.SentBy(w.alice.Domain, w.alice.URI) || m.SentBy(w.alice.Domain, w.server.URI) {
			t.Errorf("layout %d: wrong sender", layout)
		}
		if bytes.Contains(raw, []byte(w.alice.URI)) != (layout == LayoutURIs) {
			t.Errorf("layout %d: only LayoutURIs shows the sender's URI", layout)
		}
	}
}

func TestRefusals(t *testing.T) {
	t.Parallel()
	w := testWorld()
	failure := func(_ any, err error) error { return err }
	impostor := *w.alice
	impostor.Signing = w.server.Signing
	for _, layout := range []Layout{LayoutUIDs, LayoutURIs} {
		good := w.seal(layout)
		resigned := func(change func(*Message)) error {
			m := must(Parse(good))
			change(m)
			signed := m.encode(layout, nil)
			return failure(w.open(append(signed, w.alice.Signing.Sign(signed)...)))
		}
		with := func(at int, octet byte) error {
			return failure(w.open(slices.Concat(good[:at], []byte{octet}, good[at+1:])))
		}
		tomorrow, stale := w.now.AddDate(0, 0, 1), *w.server
		stale.Period--
		for name, c := range map[string]struct{ got, want error }{
			"signed again":     {resigned(func(*Message) {}), nil},
			"spoilt signature": {failure(w.open(SpoilSignature(good))), ErrSignature},
			"altered key ID":   {with(4, 0xff), ErrSignature},
			"impostor":         {failure(w.open(must(Seal(NewCSK(), &impostor, w.server.URI, layout, w.now)))), ErrSignature},
			"sender's KMS":     {resigned(func(m *Message) { m.Sender.KMS = "other" }), ErrSignature},
			"recipient's KMS":  {resigned(func(m *Message) { m.Recipient.KMS = "other" }), ErrRecipient},
			"other recipient":  {failure(w.open(must(Seal(NewCSK(), w.alice, "sip:other@example.org", layout, w.now)))), ErrRecipient},
			"altered hint":     {resigned(func(m *Message) { m.encapsulated[sakke.EncapsulatedSize-1]++ }), ErrDecryption},
			"R off the curve":  {resigned(func(m *Message) { m.encapsulated[200]++ }), sakke.ErrEncoding},
			"short SAKKE data": {resigned(func(m *Message) { m.encapsulated = m.encapsulated[1:] }), ErrMalformed},
			"empty RAND":       {resigned(func(m *Message) { m.random = nil }), ErrMalformed},
			"trailing octet":   {failure(w.open(append(slices.Clone(good), 0))), ErrMalformed},
			"version":          {with(0, 2), ErrUnsupported},
			"unknown payload":  {with(2, 99), ErrUnsupported},
			"no payload":       {with(2, payloadLast), ErrMalformed},
			"stale recipient":  {failure(must(Parse(good)).Open(&stale)), ErrKeyPeriod},
			"stale sender":     {failure(Seal(NewCSK(), w.alice, w.server.URI, layout, tomorrow)), ErrKeyPeriod},
			"no recipient":     {failure(Seal(NewCSK(), w.alice, "", layout, w.now)), ErrMalformed},
		} {
			if !errors.Is(c.got, c.want) {
				t.Errorf("layout %d, %s: got %v, want %v", layout, name, c.got, c.want)
			}
		}
		for size := range good {
			if _, err := Parse(good[:size]); !errors.Is(err, ErrMalformed) {
				t.Fatalf("layout %d, cut to %d octets: %v", layout, size, err)
			}
		}
	}
}

func TestSenderCannotClaimAnotherURIBesideItsUID(t *testing.T) {
	t.Parallel()
	w := testWorld()
	m := must(Parse(w.seal(LayoutUIDs)))
	m.Sender.URI = w.server.URI
	if err := m.Verify(w.server.Domain); !errors.Is(err, ErrSignature) || m.SentBy(w.server.Domain, w.server.URI) {
		t.Errorf("the claim stands: %v", err)
	}
}

func TestCodecRoundTrip(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		octets := func(least, most int) []byte { return rapid.SliceOfN(rapid.Byte(), least, most).Draw(t, "octets") }
		layout := rapid.SampledFrom([]Layout{LayoutUIDs, LayoutURIs}).Draw(t, "layout")
		party := func() Party {
			if layout == LayoutUIDs {
				return Party{UID: (*UID)(octets(32, 32)), KMS: string(octets(0, 300))}
			}
			return Party{URI: string(octets(1, 300)), KMS: string(octets(0, 300))}
		}
		want := &Message{
			KeyID:  rapid.Uint32().Draw(t, "ID"),
			Time:   time.Unix(rapid.Int64Range(0, 4e9).Draw(t, "time"), 0).UTC(),
			Sender: party(), Recipient: party(),
			random:       octets(1, 255),
			encapsulated: octets(sakke.EncapsulatedSize, sakke.EncapsulatedSize),
			signature:    octets(eccsi.SignatureSize, eccsi.SignatureSize),
		}
		want.signed = want.encode(layout, octets(0, 80))
		if got, err := Parse(slices.Concat(want.signed, want.signature)); !reflect.DeepEqual(got, want) {
			t.Fatalf("got %+v, %v, want %+v", got, err, want)
		}
	})
}

func FuzzParse(f *testing.F) {
	w := testWorld()
	f.Add(w.seal(LayoutUIDs))
	f.Add(w.seal(LayoutURIs))
	f.Fuzz(func(t *testing.T, raw []byte) {
		m, err := Parse(raw)
		if err != nil {
			if !errors.Is(err, ErrMalformed) && !errors.Is(err, ErrUnsupported) {
				t.Fatalf("untyped error: %v", err)
			}
			return
		}
		if !bytes.Equal(slices.Concat(m.signed, m.signature), raw) {
			t.Fatal("the signature does not cover all before it")
		}
		if m.Verify(w.server.Domain) == nil && !m.SentBy(w.server.Domain, w.alice.URI) {
			t.Fatalf("a message from %+v verifies", m.Sender)
		}
	})
}

func BenchmarkSeal(b *testing.B) {
	w := testWorld()
	for b.Loop() {
		w.seal(LayoutUIDs)
	}
}

func BenchmarkOpen(b *testing.B) {
	w := testWorld()
	raw := w.seal(LayoutUIDs)
	for b.Loop() {
		must(w.open(raw))
	}
}
