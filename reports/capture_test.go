package reports

import (
	"bytes"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/tests/testenv"
	"github.com/mcxspec/mcxspec/internal/wire/redact"
)

// dissect returns, for each packet of a report's capture, the fields as tshark reads them.
func dissect(t *testing.T, r *Report, fields ...string) []map[string]string {
	t.Helper()
	var capture bytes.Buffer
	if err := writeCapture(&capture, r); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(testenv.Tool(t, "tshark"), "-n", "-r", "-", "-T", "fields", "-E", "aggregator=|")
	for _, field := range fields {
		cmd.Args = append(cmd.Args, "-e", field)
	}
	cmd.Stdin = &capture
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("tshark: %v\n%s", err, out)
	}
	var rows []map[string]string
	for line := range strings.Lines(string(out)) {
		row := map[string]string{}
		for i, value := range strings.Split(strings.TrimRight(line, "\r\n"), "\t") {
			row[fields[i]] = value
		}
		rows = append(rows, row)
	}
	return rows
}

func TestWiresharkReadsTheCapture(t *testing.T) {
	t.Parallel()
	const (
		token  = "eyJhbGciOiJFUzI1NiJ9.eyJzdWIiOiJhIn0.c2lnbmF0dXJl"
		dialog = "Via: SIP/2.0/UDP 192.0.2.1:44818;branch=z9hG4bK1\r\nFrom: <sip:a@example.com>;tag=1\r\nTo: <sip:b@example.com>\r\nCall-ID: c\r\nCSeq: 1 SUBSCRIBE\r\n"
		parts  = "--b\r\nContent-Type: application/vnd.3gpp.mcptt-info+xml\r\n\r\n<i><mcptt-access-token>" + token + "</mcptt-access-token></i>\r\n" +
			"--b\r\nContent-Type: application/resource-lists+xml\r\n\r\n<resource-lists/>\r\n--b--\r\n"
	)
	withBody := func(head, mediaType, body string) string {
		return fmt.Sprintf("%sContent-Type: %s\r\nContent-Length: %d\r\n\r\n%s", head, mediaType, len(body), body)
	}
	document := func(size int) string { return "<a>" + strings.Repeat("x", size) + "</a>" }
	get := "GET /a HTTP/1.1\r\nHost: h\r\nAuthorization: Bearer " + token + "\r\nCookie: s=1\r\n\r\n"
	type fields = map[string]string
	// Wireshark gives each of these ports to some other protocol.
	cases := []struct {
		protocol, transport, from, to, raw string
		want                               fields
	}{
		{"sip", "udp", "192.0.2.1:44818", "192.0.2.2:53", withBody("SUBSCRIBE sip:b@example.com SIP/2.0\r\n"+dialog, "multipart/mixed;boundary=b", parts),
			fields{"sip.Method": "SUBSCRIBE", "ip.src": "192.0.2.1", "ip.dst": "192.0.2.2", "exported_pdu.dst_port": "53", "xml.cdata": strings.Repeat("*", len(token))}},
		{"sip", "udp", "192.0.2.2:53", "192.0.2.1:44818", "SIP/2.0 200 OK\r\n" + dialog + "Content-Length: 0\r\n\r\n", fields{"sip.response-request": "1"}},
		{"http", "tls", "[2001:db8::1]:57000", "[2001:db8::2]:443", get,
			fields{"ipv6.dst": "2001:db8::2", "http.request.method": "GET"}},
		{"http", "tcp", "192.0.2.1:57000", "192.0.2.2:5060", get, fields{"http.request.method": "GET"}},
		{"http", "tls", "[2001:db8::2]:443", "[2001:db8::1]:57000", withBody("HTTP/1.1 200 OK\r\n", "application/xml", document(100_000)), fields{"http.request_in": "3"}},
		{"http", "tcp", "192.0.2.2:5060", "192.0.2.1:57000", "HTTP/1.1 200 OK\r\nContent-Type: application/xml\r\nTransfer-Encoding: chunked\r\n\r\n" +
			"17\r\n<a>" + token[:20] + "\r\n21\r\n" + token[20:] + "</a>\r\n0\r\n\r\n", fields{"http.request_in": "4", "xml.cdata": strings.Repeat("*", len(token))}},
		{"http", "tcp", "192.0.2.1:57000", "192.0.2.2:5060", withBody("PUT /a HTTP/1.1\r\n", "application/xml", document(1<<20))[:256<<10],
			fields{"http.request.method": "PUT", "frame.cap_len": "262144"}},
		{"sip", "tls", "", "[2001:db8::2]:5061", "OPTIONS sip:b@example.com SIP/2.0\r\n" + dialog + "Content-Length: 0\r\n\r\n", fields{"ipv6.src": "::", "sip.Method": "OPTIONS"}},
	}
	report := &Report{Results: []Result{{ID: "cms/standing", Standing: &Tally{}}, {ID: "cms/1"}, {ID: "cms/0"}}}
	names := []string{"frame.protocols", "frame.comment", "_ws.malformed"}
	for i, c := range cases {
		m := Message{
			Time: time.Unix(1e9, int64(i)), Protocol: c.protocol, Transport: c.transport,
			From: Party{"CMC", c.from}, To: Party{"CMS", c.to}, Raw: new(redact.Set).Bytes([]byte(c.raw)),
		}
		report.Results[0].Messages = append(report.Results[0].Messages, m)
		c.want["frame.comment"] = fmt.Sprintf("cms/%d|CMC to CMS over %s", i%2, strings.ToUpper(c.transport))
		if holder := &report.Results[2-i%2]; c.from != "" {
			holder.Messages = append(holder.Messages, m)
		} else {
			c.want["frame.comment"] = "cms/standing|CMC to CMS over TLS"
		}
		for name := range c.want {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	g := NewWithT(t)
	rows := dissect(t, report, names...)
	g.Expect(rows).To(HaveLen(len(cases)))
	for i, c := range cases {
		g.Expect(rows[i]["frame.protocols"]).To(HavePrefix("exported_pdu:"+c.protocol), "packet %d", i+1)
		g.Expect(rows[i]["_ws.malformed"]).To(BeEmpty(), "packet %d", i+1)
		for name, value := range c.want {
			g.Expect(rows[i][name]).To(Equal(value), "%s of packet %d", name, i+1)
		}
	}
}

func BenchmarkCaptureOf20MB(b *testing.B) {
	report, raw := &Report{Results: make([]Result, 1000)}, make([]byte, 2000)
	for i := range 10_000 {
		result := &report.Results[i%1000]
		result.Messages = append(result.Messages, Message{
			Time: time.Unix(int64(i), 0), From: Party{Address: "192.0.2.1:1"}, To: Party{Address: "192.0.2.2:2"}, Raw: raw,
		})
	}
	b.SetBytes(10_000 * int64(len(raw)))
	b.ReportAllocs()
	for b.Loop() {
		if err := writeCapture(io.Discard, report); err != nil {
			b.Fatal(err)
		}
	}
}
