// Package transcript holds what was said to a server and by it, whoever recorded it.
package transcript

import (
	"bytes"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/xcap/xcaperror"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/suites/internal/stamp"
)

// Message is a request or response of either protocol.
type Message struct {
	sipmsg.Message
	HTTP bool
	// TLS is the version that carried an HTTP response, or "".
	TLS  string
	Time time.Time
	// Arrival is the place of a request among those that the partner got in its scenario.
	Arrival int
	// Raw and Problem are known for the messages of standing checks.
	Raw     []byte
	Problem string

	// read is the body as last parsed. Many checks ask for it, and it may be huge.
	read *parsedBody
}

type parsedBody struct {
	body     []byte
	document *xmldoc.Document
	err      error
}

// XML parses the body, once. Nobody may change the document.
func (m *Message) XML() (*xmldoc.Document, error) {
	if r := m.read; r == nil || len(r.body) != len(m.Body) || len(m.Body) > 0 && &r.body[0] != &m.Body[0] {
		m.read = &parsedBody{body: m.Body}
		m.read.document, m.read.err = xmldoc.Parse(m.Body)
	}
	return m.read.document, m.read.err
}

// Unparse lets go of the parsed body, which takes many times the room of its text.
func (m *Message) Unparse() { m.read = nil }

// Diff reads the body as an xcap-diff document.
func (m *Message) Diff() (*xcapdiff.Diff, error) {
	document, err := m.XML()
	if err != nil {
		return nil, err
	}
	return xcapdiff.Read(document)
}

// FromHTTPRequest wraps an HTTP request.
func FromHTTPRequest(r httpwire.Request) *Message {
	m := &Message{HTTP: true, Message: sipmsg.Message{Method: r.Method, URI: r.Target, Body: r.Body}}
	for _, header := range r.Headers {
		m.Add(header.Name, header.Value)
	}
	return m
}

// FromHTTPResponse wraps an HTTP response.
func FromHTTPResponse(r *httpwire.Response) *Message {
	m := &Message{HTTP: true, TLS: r.TLS, Raw: r.Raw, Message: sipmsg.Message{Status: r.Status, Reason: r.Reason, Body: r.Body}}
	for _, name := range slices.Sorted(maps.Keys(r.Header)) {
		for _, value := range r.Header[name] {
			m.Add(name, value)
		}
	}
	return m
}

// Success reports a 2xx.
func (m *Message) Success() bool { return m != nil && m.Status/100 == 2 }

// NotFound reports an answer that says that nothing is there.
func (m *Message) NotFound() bool {
	return m.Status == http.StatusNotFound || m.Status == http.StatusGone
}

// Unstamped returns the message as a scenario sees it: without the stamp that custody puts on a document.
func (m *Message) Unstamped() *Message {
	if _, stamped := stamp.In(m.Body); !stamped {
		return m
	}
	plain := *m
	plain.Body = stamp.Without(m.Body)
	return &plain
}

// NotNow reports an answer that puts the request off, and so says nothing of it.
func (m *Message) NotNow() bool {
	return m != nil && slices.Contains([]int{http.StatusRequestTimeout, http.StatusTooManyRequests, http.StatusBadGateway,
		http.StatusServiceUnavailable, http.StatusGatewayTimeout}, m.Status)
}

// PutOff is the halt that such an answer brings.
func (m *Message) PutOff(evidence []int) *Halt {
	advice := ""
	if m.Status == http.StatusTooManyRequests || m.Status == http.StatusServiceUnavailable {
		advice = "; if the server limits the rate of requests, set rate in the target"
	}
	return Inconclusive(evidence, "the server answered %s, which says nothing of the request%s", m.StatusLine(), advice)
}

// RetryAfter returns how long such an answer asks us to wait, if it does.
func (m *Message) RetryAfter() (wait time.Duration, asked bool) {
	if !m.NotNow() {
		return 0, false
	}
	value := m.Get("Retry-After")
	if date, err := http.ParseTime(value); err == nil {
		return max(0, time.Until(date)), true
	}
	// In SIP a comment and parameters may follow (RFC 3261 20.33).
	var seconds uint32
	_, err := fmt.Sscan(strings.NewReplacer("(", " ", ";", " ").Replace(value), &seconds)
	return time.Duration(seconds) * time.Second, err == nil
}

// MediaType is the Content-Type in lower case, without parameters.
func (m *Message) MediaType() string {
	mediaType, _ := sipmsg.SplitParams(m.Get("Content-Type"))
	return strings.ToLower(mediaType)
}

// Field returns all the lines of a header field as one value.
func (m *Message) Field(name string) (value string, present bool) {
	var lines []string
	for _, header := range m.Headers {
		if header.Is(name) {
			lines = append(lines, header.Value)
		}
	}
	return strings.Join(lines, ", "), lines != nil
}

// Summary is the start line, with the error that the body or a Warning reports.
func (m *Message) Summary() string {
	if m.IsRequest() {
		return m.Method
	}
	summary := m.StatusLine()
	if m.Status >= 400 {
		if report, err := xcaperror.Parse(m.Body); err == nil {
			summary += " with <" + report.Element + ">"
			if report.HasPhrase {
				summary += fmt.Sprintf(" %q", report.Phrase)
			}
		} else if warning := m.Get("Warning"); warning != "" {
			summary += " (Warning: " + warning + ")"
		}
	}
	return summary
}

// DecodedURI is the target or Request-URI without its percent-encoding, or as it is if that is broken.
func (m *Message) DecodedURI() string {
	if decoded, err := url.PathUnescape(m.URI); err == nil {
		return decoded
	}
	return m.URI
}

// BodyPart returns the message as if its body were the first part of a media type.
func (m *Message) BodyPart(mediaType string) (*Message, error) {
	parts, err := m.Parts()
	if err != nil {
		return nil, fmt.Errorf("a body that cannot be read (%w)", err)
	}
	for _, part := range parts {
		if sipmsg.SameMediaType(part.ContentType, mediaType) {
			view := *m
			view.Headers = nil
			view.SetParts(part)
			return &view, nil
		}
	}
	return nil, fmt.Errorf("no part %s", mediaType)
}

// StatusLine is the status with its reason phrase.
func (m *Message) StatusLine() string {
	return strings.TrimSpace(fmt.Sprintf("%d %s", m.Status, m.Reason))
}

// Same reports whether two answers to a GET show a document in the same state.
// The same error twice counts, since nothing is then known that could be put back.
func Same(before, after *Message) bool {
	if !before.Success() {
		return before.Status == after.Status || before.Status < http.StatusInternalServerError && after.NotFound()
	}
	if !after.Success() || bytes.Equal(before.Body, after.Body) {
		return after.Success()
	}
	was, errWas := before.XML()
	is, errIs := after.XML()
	return errWas == nil && errIs == nil && xmldoc.Difference(was, is) == ""
}
