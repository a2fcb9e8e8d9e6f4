package xmlprotect_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/internal/mcs/mcpttinfo"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/resourcelist"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/internal/xml/xmlprotect"
)

const diff = `<d:xcap-diff xmlns:d="urn:ietf:params:xml:ns:xcap-diff" xmlns:p="urn:p" xcap-root="http://cms/">
<d:document sel="users/alice/a" new-etag="2"><d:replace sel="*/p:n[@id='alice']/text()">alice</d:replace></d:document>
<d:document sel="users/alice/b" new-etag="3"><d:body-not-changed/></d:document>
<d:element sel="users/alice/a/~~/n"><p:element sel="x">alice &amp; co</p:element></d:element>
<d:attribute sel="users/alice/a/~~/n/@id">alice</d:attribute></d:xcap-diff>`

func testKey() xmlprotect.Key {
	return xmlprotect.Key{CSK: [16]byte([]byte("0123456789abcdef")), ID: 0x2fbefffe, UserID: "sip:alice@example.org"}
}

func clearParts() []sipmsg.Part {
	return []sipmsg.Part{
		{ContentType: mcpttinfo.MediaType, Body: mcpttinfo.Info{AccessToken: "token-of-alice", RequestURI: "sip:alice@example.org"}.Bytes()},
		{ContentType: "Application/Resource-Lists+XML; charset=utf-8", Body: resourcelist.Build([]string{"users/alice/a"})},
		{ContentType: xcapdiff.MediaType, ContentID: "diff@example.org", Body: []byte(diff)},
		{ContentType: "application/mikey", Body: []byte{1, 0x1a}},
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func sameXML(want, got []byte) bool {
	return bytes.Equal(xmldoc.Canonical(must(xmldoc.Parse(want))), xmldoc.Canonical(must(xmldoc.Parse(got))))
}

func nodeNames(nodes []xmlprotect.Node) string {
	var names []string
	for _, n := range nodes {
		names = append(names, n.Name)
	}
	return strings.Join(names, " ")
}

// The expected keys were computed with Python's hmac module.
func TestKeyDerivation(t *testing.T) {
	t.Parallel()
	key := testKey()
	if got := hex.EncodeToString(append(key.ConfidentialityKey(), key.IntegrityKey()...)); got != "5c6f89f426f238e3ddc5e6d8d9cb112908133643a404291ba7a8ef4bc70727c7" {
		t.Errorf("the derived keys are %s", got)
	}
	key.Direct = true
	if !bytes.Equal(key.ConfidentialityKey(), key.CSK[:]) || !bytes.Equal(key.IntegrityKey(), key.CSK[:]) {
		t.Error("a direct key is not the CSK")
	}
}

func TestProtectHidesIdentitiesAndOpenRestoresThem(t *testing.T) {
	t.Parallel()
	const confidential = "mcptt-access-token mcptt-request-uri entry/@uri document/@sel document document/@sel element/@sel element attribute/@sel attribute"
	parts := clearParts()
	protected := must(testKey().Protect(parts))
	for _, part := range protected {
		if bytes.Contains(part.Body, []byte("alice")) {
			t.Errorf("an identity shows in %s", part.Body)
		}
	}
	if !bytes.Contains(protected[0].Body, []byte(`<mcptt-access-token type="Encrypted"><EncryptedData`)) {
		t.Errorf("the token is not marked: %s", protected[0].Body)
	}
	if !xmlprotect.IsEncrypted(protected) || xmlprotect.IsEncrypted(parts) || xmlprotect.IsSigned(parts) || parts[0].ContentID != "" {
		t.Error("protected and clear parts are not told apart, or the input was changed")
	}
	opened := must(testKey().Decrypt(protected))
	if nodeNames(opened.Encrypted) != confidential || opened.Clear != nil || !xmlprotect.IsSigned(protected) || testKey().Verify(protected) != nil || len(opened.Parts) != len(parts)+1 {
		t.Fatalf("opened as %+v", opened)
	}
	for i, part := range parts[:3] {
		if !sameXML(part.Body, opened.Parts[i].Body) {
			t.Errorf("got %s, want %s", opened.Parts[i].Body, part.Body)
		}
	}
	plain := must(testKey().Decrypt(parts))
	if nodeNames(plain.Clear) != confidential || plain.Encrypted != nil || !errors.Is(testKey().Verify(parts), xmlprotect.ErrUnsigned) {
		t.Errorf("clear parts opened as %+v", plain)
	}
}

func rewrite(parts []sipmsg.Part, i int, pattern, replacement string) []sipmsg.Part {
	parts = slices.Clone(parts)
	parts[i].Body = regexp.MustCompile(pattern).ReplaceAll(parts[i].Body, []byte(replacement))
	return parts
}

func TestVerifyNamesTheDefect(t *testing.T) {
	t.Parallel()
	key := testKey()
	good := must(key.Protect(clearParts()))
	direct, renamed := key, key
	direct.Direct, renamed.ID = true, 7
	for name, c := range map[string]struct {
		parts []sipmsg.Part
		want  error
	}{
		"control":             {good, nil},
		"altered part":        {rewrite(good, 1, "<list>", "<list >"), xmlprotect.ErrBadSignature},
		"missing part":        {good[1:], xmlprotect.ErrBadSignature},
		"other key":           {direct.Sign(good), xmlprotect.ErrBadSignature},
		"other key ID":        {renamed.Sign(good), xmlprotect.ErrUnknownKey},
		"no signature part":   {good[:4], xmlprotect.ErrUnsigned},
		"no signatures":       {rewrite(good, 4, "<Signature .*</Signature>", ""), xmlprotect.ErrUnsigned},
		"repeated Content-ID": {append(slices.Clone(good), sipmsg.Part{ContentType: "text/xml", ContentID: good[0].ContentID}), xmlprotect.ErrUnsigned},
		"empty value":         {rewrite(good, 4, "<SignatureValue>[^<]*", "<SignatureValue>"), xmlprotect.ErrBadSignature},
		"no SignedInfo":       {rewrite(good, 4, "SignedInfo", "Other"), xmlprotect.ErrBadSignature},
		"not XML":             {rewrite(good, 4, "</signatures>", ""), xmlprotect.ErrBadSignature},
		"other algorithm":     {rewrite(good, 4, "hmac-sha256", "hmac-sha512"), xmlprotect.ErrUnsupported},
	} {
		if err := key.Verify(c.parts); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

func TestDecryptNamesTheDefect(t *testing.T) {
	t.Parallel()
	key := testKey()
	good := must(key.Encrypt(clearParts()))
	other := key
	other.UserID = "sip:bob@example.org"
	foreign := must(other.Encrypt(clearParts()))
	for name, c := range map[string]struct {
		parts []sipmsg.Part
		want  error
	}{
		"URL-safe base64":       {rewrite(rewrite(good, 1, `L77//g==`, "L77__g"), 1, `\+`, "-"), nil},
		"escaped URI":           {rewrite(good, 1, `==;`, "%3D%3D;"), nil},
		"content, other key":    {foreign[:1], xmlprotect.ErrCannotDecrypt},
		"URI, other key":        {foreign[1:2], xmlprotect.ErrCannotDecrypt},
		"content, other key ID": {rewrite(good, 0, "L77//g==", "AAAAAA=="), xmlprotect.ErrUnknownKey},
		"URI, other key ID":     {rewrite(good, 1, "L77//g==", "AAAAAA=="), xmlprotect.ErrUnknownKey},
		"short ciphertext":      {rewrite(good, 0, "<CipherValue>[^<]*", "<CipherValue>AAAA"), xmlprotect.ErrCannotDecrypt},
		"no CipherData":         {rewrite(good, 0, "CipherData", "Other"), xmlprotect.ErrCannotDecrypt},
		"short IV":              {rewrite(good, 1, ";iv=....", ";iv="), xmlprotect.ErrCannotDecrypt},
		"not base64":            {rewrite(good, 1, "sip:", "sip:!"), xmlprotect.ErrCannotDecrypt},
		"content, other cipher": {rewrite(good, 0, "aes128-gcm", "aes256-gcm"), xmlprotect.ErrUnsupported},
		"URI with other cipher": {rewrite(good, 1, "128-aes-gcm", "256-aes-gcm"), xmlprotect.ErrUnsupported},
	} {
		opened, err := key.Decrypt(c.parts)
		if !errors.Is(err, c.want) || err == nil && !sameXML(clearParts()[1].Body, opened.Parts[1].Body) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}
