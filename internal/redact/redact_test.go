package redact

import (
	"fmt"
	"regexp"
	"strings"
	"sync"
	"testing"

	. "github.com/onsi/gomega"
)

const jwt = "eyJhbGciOiJFUzI1NiJ9.eyJzdWIiOiJhIn0.c2ln-_"

func TestMasking(t *testing.T) {
	var set Set
	for _, secret := range []string{"s3cret", "s3cret-longer", "cret-overlap", "pa&ss/word", "abc", jwt} {
		set.Add(secret)
	}
	// What stands in «» must be masked, and nothing else.
	marked := regexp.MustCompile(`«[^»]*»`)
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
		"token=«" + jwt + "». Then%20«" + jwt[:30] + "»…",
		"«eyJhbGciOiJub25lIn0.e30». «eyJhbGciOiJkaXIifQ..aXY.Y3Q.dGFn» keyJar.example.com",
		"<mcptt-access-token type=\"Normal\">\n <mcpttString>«abc»</mcpttString>\n</mcptt-access-token><a>b</a>",
		"<m:mcptt-access-token><![CDATA[«a<b»]]></m:mcptt-access-token> x <mcdata-access-token>«c»</mcdata-access-token>",
		"<mcptt-access-token a='b'/><a>b</a><mcptt-access-token>«c»</mcptt-access-token>",
		"no <mcptt-access-token> in it, and a cut <mcptt-access-token><mcpttString>«ab»",
		"-----BEGIN EC PRIVATE KEY-----\n«AAAA»\n«BB==»\n-----END EC PRIVATE KEY-----\n-----BEGIN CERTIFICATE-----\nAAAA",
		"-----BEGIN PRIVATE KEY-----\n«AAA»",
	} {
		want := marked.ReplaceAllStringFunc(text, func(s string) string { return strings.Repeat("*", len(unmark.Replace(s))) })
		in := []byte(unmark.Replace(text))
		g := NewWithT(t)
		g.Expect(string(set.Bytes(in))).To(Equal(want))
		g.Expect(string(in)).To(Equal(unmark.Replace(text)), "the input is left alone")
	}
	NewWithT(t).Expect(set.secrets).NotTo(HaveKey(jwt))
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
