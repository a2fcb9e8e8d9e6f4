package httpwire

import (
	"testing"

	. "github.com/onsi/gomega"
)

func TestChunkedBody(t *testing.T) {
	for body, sent := range map[string]string{
		"<a>77</a>":    "4\r\n<a>7\r\n4\r\n7</a\r\n1\r\n>\r\n0\r\n\r\n",
		"9;x\r\nshort": "9;x\r\nshort",
	} {
		request := Request{Method: "PUT", Target: "/", Headers: []Header{{"Transfer-Encoding", "chunked"}}, Body: []byte(body)}
		NewWithT(t).Expect(string(request.encode(nil, "h"))).To(Equal("PUT / HTTP/1.1\r\nHost: h\r\nTransfer-Encoding: chunked\r\n\r\n" + sent))
	}
}
