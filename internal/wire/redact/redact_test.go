package redact

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	. "github.com/onsi/gomega"
)

const (
	jwt    = "eyJhbGciOiJFUzI1NiJ9.eyJzdWIiOiJhIn0.c2ln-_"
	signed = "eyJhbGciOiJFUzI1NiJ9.eyJzdWIiOiJiIn0.U2lnbmF0dXJl"
	opaque = "2YotnFZFEjr1/zCsicMWpAA+tGzv3"
)

func TestMasking(t *testing.T) {
	var set Set
	for _, secret := range []string{"s3cret", "s3cret-longer", "cret-overlap", "pa&ss/word", "abc", jwt, opaque, signed} {
		set.Add(secret)
	}
	// What stands in «» must be masked, and nothing else.
	marked := regexp.MustCompile(`«[^»]*»`)
	const chunked = "HTTP/1.1 200 OK\r\nTransfer-Encoding: Chunked\r\n\r\n"
	unmark := strings.NewReplacer("«", "", "»", "")
	for _, text := range []string{
		"",
		"abc s3cre «s3cret» «s3cret-longer» «s3cret-overlap» \xff«s3cret»",
		"«pa&ss/word» «pa%26ss%2Fword» «pa&amp;ss/word»",
		"İ\r\nAuthorization: Bearer «abc»\r\nAccept: x\r\n",
		"proxy-AUTHORIZATION :\r\n basic\r\n\t«dTpw==»\r\n",
		"Authorization: Bearer \r\nAccept: x\r\nWWW-Authenticate: Bearer realm=x",
		"curl -H 'Authorization: Bearer «abc»' url",
		"Authorization: Digest username=\"u\",\r\n response=\"«0a1b»\", nc=1\r\nX: response=1",
		"t=«" + jwt + "». Then%20«" + jwt[:30] + "»…",
		"«eyJhbGciOiJub25lIn0.e30». «eyJhbGciOiJkaXIifQ..aXY.Y3Q.dGFn» keyJar.example.com",
		"<mcptt-access-token type=\"Normal\">\n <mcpttString>«abc»</mcpttString>\n</mcptt-access-token><a>b</a>",
		"<m:mcptt-access-token><![CDATA[«a<b»]]></m:mcptt-access-token> x <mcdata-access-token>«c»</mcdata-access-token>",
		"<mcptt-access-token a='b'/><a>b</a><mcptt-access-token>«c»</mcptt-access-token>",
		"no <mcptt-access-token> in it, and a cut <mcptt-access-token><mcpttString>«ab»",
		"-----BEGIN EC PRIVATE KEY-----\n«AAAA»\n«BB==»\n-----END EC PRIVATE KEY-----\n-----BEGIN CERTIFICATE-----\nAAAA",
		"-----BEGIN PRIVATE KEY-----\n«AAA»",
		"<k:GKTPs><k:GKTP id=\"1\">\n «0aF1»\n</k:GKTP><GKTP id='2'/>a<GKTP><![CDATA[«0b»]]></GKTP></k:GKTPs> a cut <GKTP id='3'>«0c»",
		"X-Echo: «" + opaque[:9] + "»\r\n\t«" + opaque[9:] + "»\r\nAccept: x",
		"«" + signed[:8] + "»\n«" + signed[8:40] + "»\n«" + signed[40:] + "»\nnext, and alone «U2lnbmF0dXJl»",
		`got "«` + opaque[:20] + `»", «` + opaque[:18] + `»… and "«s3c»\r\n «ret»"`,
		`«2YotnFZFEjr1\/zCsicMWpAA+tGzv3» «czNjcmV0» ` + "«s»\x00«3»\x00«c»\x00«r»\x00«e»\x00«t»\x00",
		"Authorization: Bearer «abc»\r\n «def»\r\nAuthentication-Info: rspauth=\"«0a»\", nc=1\r\n",
		"HTTP/1.1 302 Found\r\nLocation: /cb?code=«a%2F»&state=s#id_token=«b»\r\nSet-Cookie: id=«1=»; Path=/\r\n\r\n<a code=\"1\" href=\"?x=1&amp;code=«c»\">",
		"POST /t?response_type=code HTTP/1.1\r\nCookie: a=«1»; b=\"«2»\"\r\n\r\npassword=«p»&code_verifier=«v»&code_challenge=c&client_secret=«s»&j_password=«q»",
		`{"access_token" : "«a\"b»", "token_type":"Bearer", "refresh_token":"«r»", "code": 4, "error":"password", "id_token":"«cut»`,
		chunked + "5;x=y\r\na «s3c»\r\n1\r\n«r»\r\n4\r\n«et» b\r\n0\r\nX-Echo: «s3cret»\r\n\r\n",
		chunked + "16\r\n<mcptt-access-token>«ab»\r\n16\r\n«c»</mcptt-access-token>\r\n5\r\n«eyJhb»\r\nfff\r\n«GciOiJub25lIn0.e30»",
		chunked + "not chunks «s3cret»\r\n",
	} {
		want := marked.ReplaceAllStringFunc(text, func(s string) string { return strings.Repeat("*", len(unmark.Replace(s))) })
		in := []byte(unmark.Replace(text))
		g := NewWithT(t)
		g.Expect(string(set.Bytes(in))).To(Equal(want))
		g.Expect(string(in)).To(Equal(unmark.Replace(text)), "the input is left alone")
	}
}

func TestASecretIsMaskedHoweverItIsChunked(t *testing.T) {
	var set Set
	set.Add(opaque)
	for _, secret := range []string{opaque, jwt} {
		for size := 1; size <= len(secret); size++ {
			frame := func(body string) string {
				message := "HTTP/1.1 401 No\r\nTransfer-Encoding: chunked\r\n\r\n"
				for chunk := range slices.Chunk([]byte("bad: "+body+"!"), size) {
					message += fmt.Sprintf("%x\r\n%s\r\n", len(chunk), chunk)
				}
				return message + "0\r\n\r\n"
			}
			NewWithT(t).Expect(set.String(frame(secret + " "))).To(Equal(frame(strings.Repeat("*", len(secret)) + " ")))
		}
	}
}

func TestConcurrentUse(t *testing.T) {
	var set Set
	var all sync.WaitGroup
	for i := range 20 {
		all.Go(func() {
			secret := fmt.Sprintf("token-%02d", i)
			set.Add(secret)
			if got := set.String(secret); got != "********" {
				t.Errorf("got %q", got)
			}
		})
	}
	all.Wait()
}

func BenchmarkMessageWithThousandSecrets(b *testing.B) {
	var set Set
	for i := range 1000 {
		set.Add(fmt.Sprintf("token-%032d", i))
	}
	message := []byte("PUT / HTTP/1.1\r\nAuthorization: Bearer " + jwt + strings.Repeat("x", 900) + "\r\n\r\n" + strings.Repeat("<element>value</element>\n", 120))
	b.SetBytes(int64(len(message)))
	for b.Loop() {
		set.Bytes(message)
	}
}
