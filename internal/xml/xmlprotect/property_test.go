package xmlprotect_test

import (
	"errors"
	"flag"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/mcxspec/mcxspec/internal/mcs/mcpttinfo"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/resourcelist"
	"github.com/mcxspec/mcxspec/internal/xml/xmlprotect"
)

// TestMain seeds the properties, unless the command line does.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func TestWhatIsProtectedOpensAfterTransport(t *testing.T) {
	t.Parallel()
	value := rapid.StringMatching(`[a-z<>&"'\]%;@=é𝄞][a-z <>&"'\]%;@=é𝄞]{0,40}`)
	rapid.Check(t, func(t *rapid.T) {
		key := xmlprotect.Key{CSK: [16]byte(rapid.SliceOfN(rapid.Byte(), 16, 16).Draw(t, "CSK")),
			ID: rapid.Uint32().Draw(t, "ID"), UserID: rapid.String().Draw(t, "user"), Direct: rapid.Bool().Draw(t, "direct")}
		uris := rapid.SliceOfN(value, 0, 4).Draw(t, "URIs")
		parts := []sipmsg.Part{
			{ContentType: mcpttinfo.MediaType, Body: mcpttinfo.Info{AccessToken: value.Draw(t, "token"), ClientID: value.Draw(t, "client")}.Bytes()},
			{ContentType: resourcelist.MediaType, ContentID: rapid.StringMatching(`[a-z%/@+]{0,9}`).Draw(t, "Content-ID"), Body: resourcelist.Build(uris)},
		}
		var message sipmsg.Message
		message.SetParts(must(key.Protect(parts))...)
		received := must(message.Parts())
		opened := must(key.Decrypt(received))
		if len(opened.Encrypted) != 2+len(uris) || opened.Clear != nil || key.Verify(received) != nil ||
			!sameXML(parts[0].Body, opened.Parts[0].Body) || !sameXML(parts[1].Body, opened.Parts[1].Body) {
			t.Fatalf("opened as %+v", opened)
		}
	})
}

func TestNoAlteredPartVerifies(t *testing.T) {
	t.Parallel()
	good := must(testKey().Protect(clearParts()))
	rapid.Check(t, func(t *rapid.T) {
		parts := slices.Clone(good)
		part := &parts[rapid.IntRange(0, 2).Draw(t, "part")]
		part.Body = slices.Clone(part.Body)
		part.Body[rapid.IntRange(0, len(part.Body)-1).Draw(t, "octet")] ^= rapid.ByteMin(1).Draw(t, "change")
		if err := testKey().Verify(parts); !errors.Is(err, xmlprotect.ErrBadSignature) {
			t.Fatalf("got %v", err)
		}
	})
}

func FuzzOpen(f *testing.F) {
	good := must(testKey().Protect(clearParts()))
	for _, part := range good {
		f.Add(part.Body)
	}
	f.Add([]byte(`<a b="sip:@mc1-encryption.3gppnetwork.org"><EncryptedData xmlns="http://www.w3.org/2001/04/xmlenc#"/></a>`))
	f.Fuzz(func(t *testing.T, body []byte) {
		for _, mediaType := range []string{good[0].ContentType, good[2].ContentType, xmlprotect.SignatureMediaType} {
			parts := []sipmsg.Part{{ContentType: mediaType, Body: body}}
			_, undecrypted := testKey().Decrypt(parts)
			for _, err := range []error{testKey().Verify(parts), undecrypted} {
				kinds := []error{nil, xmlprotect.ErrBadSignature, xmlprotect.ErrUnsigned, xmlprotect.ErrCannotDecrypt, xmlprotect.ErrUnknownKey}
				if !slices.ContainsFunc(kinds, func(kind error) bool { return errors.Is(err, kind) }) {
					t.Errorf("an error of no type: %v", err)
				}
			}
		}
	})
}
