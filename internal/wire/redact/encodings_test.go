package redact

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"flag"
	"fmt"
	"html"
	"math/rand/v2"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	"pgregory.net/rapid"
)

// TestMain seeds the properties, unless the command line does.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

type encoding struct {
	name   string
	encode func(string) string
}

func (e encoding) GoString() string { return e.name }

func eachByte(format string) func(string) string {
	return func(text string) (encoded string) {
		for _, c := range []byte(text) {
			encoded += fmt.Sprintf(format, c)
		}
		return encoded
	}
}

func inBase64(e *base64.Encoding) func(string) string {
	return func(text string) string { return e.EncodeToString([]byte(text)) }
}

func wrapped(text string, width int, lineEnd string) string {
	return string(bytes.Join(slices.Collect(slices.Chunk([]byte(text), width)), []byte(lineEnd)))
}

func encodings() []encoding {
	std := inBase64(base64.StdEncoding)
	return []encoding{
		{"hex", eachByte("%02x")}, {"HEX", eachByte("%02X")}, {"spaced hex", eachByte("%02x ")}, {"hex with colons", eachByte("%02X:")},
		{"C array", eachByte("0x%02x, ")}, {`\x`, eachByte(`\x%02x`)},
		{"percent", eachByte("%%%02x")}, {"PERCENT", eachByte("%%%02X")}, {"query", url.QueryEscape}, {"path", url.PathEscape},
		{"base64", std}, {"raw base64", inBase64(base64.RawStdEncoding)}, {"base64url", inBase64(base64.RawURLEncoding)},
		{"wrapped base64", func(text string) string { return wrapped(std(text), 19, "\r\n ") }},
		{"quoted wrapped base64", func(text string) string { return strconv.Quote(wrapped(std(text), 64, "\n")) }},
		{"base64 in a query", func(text string) string { return url.QueryEscape(std(text)) }},
		{"base64 of hex", func(text string) string { return std(hex.EncodeToString([]byte(text))) }},
		{"hex of base64", func(text string) string { return hex.EncodeToString([]byte(std(text))) }},
		{"quoted", strconv.Quote},
	}
}

// generated draws a token or a key as a server would make it.
func generated(t *rapid.T, size int) string {
	raw := make([]byte, size)
	rand.NewChaCha8([32]byte(rapid.SliceOfN(rapid.Byte(), 32, 32).Draw(t, "seed"))).Read(raw)
	if rapid.Bool().Draw(t, "binary") {
		return string(raw)
	}
	return base64.StdEncoding.EncodeToString(raw)[:size]
}

func flipped(text string) string {
	raw := []byte(text)
	for i := range raw {
		raw[i] ^= 0xff
	}
	return string(raw)
}

// wantMasked holds the masked text against the encoding of a decoy that differs from the secret in every byte.
// What the two encodings share says nothing of the secret, and the rest must be gone.
func wantMasked(t *rapid.T, masked, text, decoy string) {
	for i := range len(text) {
		if text[i] != decoy[i] && masked[i] != '*' && text[i] != '\r' && text[i] != '\n' {
			t.Fatalf("byte %d shows:\n%q\n%q", i, text, masked)
		}
	}
}

func TestEveryEncodingOfASecretIsMasked(t *testing.T) {
	for _, e := range encodings() {
		t.Run(e.name, rapid.MakeCheck(func(t *rapid.T) {
			secret := rapid.StringMatching(`[!-)+-{]{6,14}|[a-z]{3} [a-z]{3,9} [é%&\\"][a-z]{2}`).Draw(t, "password")
			if rapid.Bool().Draw(t, "generated") {
				secret = generated(t, rapid.IntRange(16, 80).Draw(t, "size"))
			}
			var set Set
			set.Add(secret)
			before := rapid.SampledFrom([]string{"", "a", "u:", "Bearer ", "Authorization: Bearer "}).Draw(t, "before")
			lead := rapid.SampledFrom([]string{"", "x", "id-", "got ", "bad: "}).Draw(t, "lead")
			text := lead + e.encode(before+secret+"\n") + "\n<end>"
			masked := set.String(text)
			if len(masked) != len(text) || !strings.HasSuffix(masked, "\n<end>") {
				t.Fatalf("more than the secret has changed:\n%q\n%q", text, masked)
			}
			switch e.name {
			case "query", "path", "quoted":
				// Their length depends on the content, but they spell each character by itself.
				if spelt := strings.Trim(e.encode(secret), `"`); !strings.Contains(masked, strings.Repeat("*", len(spelt)-1)) {
					t.Fatalf("%q shows in %q", spelt, masked)
				}
			case "base64 in a query":
				if !strings.Contains(masked, strings.Repeat("*", len(secret)*4/3)) {
					t.Fatalf("the secret shows in %q", masked)
				}
			default:
				wantMasked(t, masked, text, lead+e.encode(before+flipped(secret)+"\n")+"\n<end>")
			}
		}))
	}
}

func TestWhatIsLeftOfACutSecretIsMasked(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		secret := generated(t, 120)
		var set Set
		set.Add(secret)
		start := rapid.IntRange(0, 60).Draw(t, "start")
		left := secret[start : start+rapid.IntRange(40, 60).Draw(t, "size")]
		e := rapid.SampledFrom(append(encodings()[:8], encoding{"plain", strings.Clone})).Draw(t, "encoding")
		// The edges of a key may hold bytes that end a word.
		decoy := left[:3] + flipped(left[3:len(left)-3]) + left[len(left)-3:]
		wantMasked(t, set.String(e.encode(left)), e.encode(left), e.encode(decoy))
	})
}

func TestAnyTextKeepsItsLengthAndItsLines(t *testing.T) {
	var set Set
	set.Add(opaque)
	parts := rapid.SampledFrom([]string{"%", "%4", `\`, `\u00`, "&", "&#x41;", ";", "0", "0x", "=", "\n", " ", "\xff", "eyJ", opaque, opaque[5:22], "QmVhcmVyIGFiY2Rl"})
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOf(parts).Draw(t, "parts"), "")
		masked := set.Wary(text)
		if len(masked) != len(text) || strings.Count(masked, "\n") != strings.Count(text, "\n") || strings.Contains(masked, opaque) {
			t.Fatalf("%q became %q", text, masked)
		}
	})
}

func TestEncodedForms(t *testing.T) {
	var set Set
	const password = `pä"ss<wo/rd`
	set.Add(opaque)
	set.Add(password)
	inJSON, _ := json.Marshal(password)
	std := inBase64(base64.StdEncoding)
	for text, shown := range map[string]string{
		string(inJSON):                              `""`,
		html.EscapeString(password):                 "",
		url.QueryEscape(url.QueryEscape(password)):  "",
		"2Yo%74nFZFEjr1%2fzCsicMWpAA%2BtGzv3":       "",
		strings.ToLower(std(opaque[2:])):            "",
		eachByte("%02x")("(" + jwt + ")"):           "2829",
		eachByte("%02x")("Bearer " + opaque)[:24]:   "42656172657220",
		eachByte("%%%02x")("Bearer " + opaque)[:39]: "%42%65%61%72%65%72%20%%%%%%",
	} {
		NewWithT(t).Expect(strings.ReplaceAll(set.String(text), "*", "")).To(Equal(shown), text)
	}
}

func TestOrdinaryTextStays(t *testing.T) {
	var set Set
	for _, secret := range []string{opaque, signed, "token-of-sip:user1@example.com", "the mcptt-service-config password"} {
		set.Add(secret)
	}
	for _, text := range []string{
		"GET /xcap/users/sip%3Auser1%40example.com/mcptt-service-config.xml HTTP/1.1\r\nFrom: <sip:user1@example.com>\r\n",
		"WWW-Authenticate: Bearer realm=\"a%20b\"\r\nCall-ID: 3848276298220188511fa3c9d2\r\n\r\n<a>100% &amp; c:\\new</a>",
		base64.StdEncoding.EncodeToString([]byte("nothing to hide in here")),
	} {
		NewWithT(t).Expect(set.String(text)).To(Equal(text))
	}
}

func TestWaryMasksTokensThatItWasNeverToldOf(t *testing.T) {
	g := NewWithT(t)
	var set Set
	for _, e := range append(encodings(), encoding{"plain", strings.Clone}) {
		text := e.encode(opaque)
		g.Expect(set.Wary("refused: "+text)).To(And(HavePrefix("refused: "), Not(ContainSubstring(text[8:16]))), e.name)
	}
	const ordinary = "2026-12-21T10:02:15Z /opt/lab/bin/get-token: ConnectionRefusedException at https://idms1.example.com:8443/oauth2/token for sip:user12@example.com"
	g.Expect(set.Wary(ordinary)).To(Equal(ordinary))
}
