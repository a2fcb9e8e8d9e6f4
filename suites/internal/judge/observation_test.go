package judge

import (
	"net/url"
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

func fromYAML[T any](t *testing.T, text string) *T {
	t.Helper()
	value := new(T)
	node, err := yamlfile.ParseOne("test", []byte("{"+text+"}"))
	if err == nil {
		err = new(yamlfile.Decoder).Decode(node, value)
	}
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return value
}

// withFields makes a message from header fields written as "Name: value".
func withFields(status int, fields ...string) *Message {
	m := &Message{Message: sipmsg.Message{Status: status}}
	for _, field := range fields {
		name, value, _ := strings.Cut(field, ": ")
		m.Add(name, value)
	}
	return m
}

func httpAnswer(status int, body string, fields ...string) *Message {
	m := withFields(status, fields...)
	m.HTTP, m.Body = true, []byte(body)
	return m
}

func userProfile() *usage.Usage {
	u, _ := usage.ByName("mcptt-user-profile")
	return u
}

func profileOf(user string) string { return string(userProfile().Sample(usage.Subject{User: user})) }

// observed is a request about the profile of sip:a@h, which lies at auid/a@h.
func observed(method string, answer *Message) *Observation {
	document := &Document{Usage: userProfile(), Path: "auid/a@h", Owner: "sip:a@h", Editions: []usage.Edition{usage.DefaultEdition}}
	return &Observation{
		Request: &Message{Message: sipmsg.Message{Method: method}}, Message: answer,
		Root: &url.URL{Scheme: "https", Host: "h", Path: "/xcap"}, Document: document, Documents: map[string]*Document{"mine": document},
	}
}

func fetched(status int, body string, fields ...string) *Observation {
	return observed("GET", httpAnswer(status, body, fields...))
}

// wrote is a write that got a 200, between two GETs.
func wrote(method string, before *Message, body string, after *Message) *Observation {
	o := observed(method, httpAnswer(200, ""))
	o.Document.Before, o.Document.Written, o.ReadBack = before, &Write{Body: []byte(body)}, after
	return o
}

func diffOf(entries string) string {
	return `<xcap-diff xmlns="urn:ietf:params:xml:ns:xcap-diff" xcap-root="https://h:443/xcap/">` + entries + `</xcap-diff>`
}

func errorOf(element string) string {
	return `<xcap-error xmlns="urn:ietf:params:xml:ns:xcap-error">` + element + `</xcap-error>`
}

// subscribed is a SUBSCRIBE to the document, and a NOTIFY for each list of entries.
func subscribed(status int, notifies ...string) *Observation {
	o := observed("SUBSCRIBE", withFields(status))
	o.Resources = []string{o.Document.Path}
	for _, entries := range notifies {
		n := Notification{Message: &Message{}, Content: []byte(diffOf(entries))}
		var err error
		if n.Diff, err = xcapdiff.Parse(n.Content); err != nil {
			n.Diff, n.Unreadable = nil, err.Error()
		}
		o.Notifies = append(o.Notifies, n)
	}
	return o
}
