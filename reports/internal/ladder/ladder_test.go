package ladder

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/tests/testenv"
)

func httpMessage(start, body string) Message {
	m := Message{Protocol: "http", Transport: "tcp", From: Party{Name: "CMC"}, To: Party{Name: "CMS"}}
	if strings.HasPrefix(start, "HTTP/") {
		m.From, m.To = m.To, m.From
	}
	m.Raw = fmt.Appendf(nil, "%s\r\nContent-Length: %d\r\n\r\n%s", start, len(body), body)
	return m
}

func TestDifferences(t *testing.T) {
	get, put := httpMessage("GET /doc HTTP/1.1", ""), httpMessage("PUT /doc HTTP/1.1", "<b/>")
	ok := httpMessage("HTTP/1.1 200 OK", "<a/>")
	exchanges := []Message{get, ok, put, httpMessage("HTTP/1.1 409 Conflict", ""), get, ok, put, ok, get, ok, httpMessage("GET /other HTTP/1.1", ""), ok}
	var titles []string
	NewWithT(t).Expect(NewWriter(io.Discard).Write(exchanges)).To(Succeed())
	for _, m := range exchanges {
		if d := m.Difference; d != nil {
			titles = append(titles, fmt.Sprint(d.Title, " ", d.Old != d.New))
		}
	}
	NewWithT(t).Expect(titles).To(HaveExactElements("Held (2) against written (3) true", "Before (2) against after (6) false",
		"Held (6) against written (7) true", "Written (7) against read back (10) true"))
}

func TestPinsFindings(t *testing.T) {
	raw := []Message{{Raw: []byte("PUT")}, {Raw: []byte("200 OK")}, {Phase: "read-back", Raw: []byte("200 OK <a/>")}}
	for offending, want := range map[string][]int{"200 OK": {0, 1, 0}, "<a/>": {0, 0, 1}, "": {0, 1, 1}, "absent": {0, 1, 1}} {
		m := slices.Clone(raw)
		Pin(m, Finding{Offending: offending}, []int{0, 1, 2})
		NewWithT(t).Expect([]int{len(m[0].Findings), len(m[1].Findings), len(m[2].Findings)}).To(Equal(want), offending)
	}
}

func TestCurlRepeatsTheRequest(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	testenv.Tool(t, "curl")
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		fmt.Fprintf(w, "%s %s|%s|%s|%s|%s", r.Method, r.RequestURI, r.Header.Get("Authorization"), r.Header.Get("If-Match"), r.Header.Get("Content-Type"), body)
	}))
	defer server.Close()
	const uri, tag = "/a/../b/~~/c%5b@d=%22e%22%5d?xmlns(f='$g')[1]", "\"'; echo $(id) `id`\t\xe9\""
	for _, body := range []string{"", "@file", "<a b='$HOME'>\\n é!</a>\n", "-\x00\xff\r\n%s'\\\n"} {
		m := httpMessage("PUT "+uri+" HTTP/1.1\r\nHost: "+server.Listener.Addr().String()+"\r\nAuthorization: Bearer ***.****.***\r\nIf-Match: "+tag, body)
		request, content, ok := readRequest(m)
		g.Expect(ok).To(BeTrue())
		shell := exec.Command(testenv.Tool(t, "sh"), "-c", shownText(strings.Join(curlCommand(m, request, content), "")))
		shell.Env = []string{"PATH=" + os.Getenv("PATH"), "TOKEN=se cret"}
		g.Expect(shell.Output()).To(HaveSuffix("PUT " + uri + "|Bearer se cret|" + tag + "||" + body))
	}
}

func TestABodyIsStoredOnce(t *testing.T) {
	g, w := NewWithT(t), NewWriter(io.Discard)
	stored := ""
	for i := range 3 {
		g.Expect(w.Write([]Message{httpMessage(fmt.Sprintf("PUT /%d HTTP/1.1", i), "<e>")})).To(Succeed())
		stored += strings.Join(w.texts.fresh, "")
	}
	g.Expect(strings.Count(stored, "<e>")).To(Equal(2), "once as it is, and once quoted for curl")
}
