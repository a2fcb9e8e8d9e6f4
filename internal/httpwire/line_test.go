package httpwire

import (
	"bufio"
	"fmt"
	"net/textproto"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"
)

func TestALineKeepsItsConnectionAndGivesItBack(t *testing.T) {
	g := NewWithT(t)
	client := serve(t, func(p peer) {
		for size := 1; p.answer(fmt.Sprintf("HTTP/1.1 200 OK\r\nContent-Length: %d\r\n\r\n%s", size, strings.Repeat(fmt.Sprint(p.n), size))); {
			size = size * 200 % 40001
		}
	})
	line := client.Lines(t.Context())()
	for _, size := range []int{1, 200, 40000, 39801} {
		g.Expect(line.Do(get())).To(HaveField("Body", []byte(strings.Repeat("1", size))))
	}
	line.Rest()
	g.Expect(client.Do(t.Context(), get(), nil)).To(HaveField("Body", []byte("1")))
}

func TestALineTimesOut(t *testing.T) {
	client := serve(t, func(p peer) { p.hold() })
	client.timeout = 50 * time.Millisecond
	_, err := client.Lines(t.Context())().Do(get())
	NewWithT(t).Expect(kind(err)).To(BeElementOf(Timeout, Unreachable))
}

func FuzzPlainFields(f *testing.F) {
	for _, fields := range []string{"etag:  \"1\" \r\nA-b:\r\nETAG: 2\n\r\n", "A: b\r\n c\r\n\r\n", "A : b\r\n\r\n", "A: \x00\r\n\r\n", "A\r\n\r\n", "\r\n"} {
		f.Add(fields)
	}
	f.Fuzz(func(t *testing.T, fields string) {
		if plain := plainFields(fields); plain != nil {
			NewWithT(t).Expect(textproto.NewReader(bufio.NewReader(strings.NewReader(fields))).ReadMIMEHeader()).To(BeEquivalentTo(plain))
		}
	})
}
