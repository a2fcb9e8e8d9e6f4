// Package judge holds expectations against what the actors observed. It touches no socket.
package judge

import (
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/mikey/csk"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// Message is what the judge reads.
type Message = transcript.Message

// Notification is a NOTIFY with the state that it carries.
type Notification struct {
	*Message
	// Content is the xcap-diff document: the body, a part of it, or what an indirect body points to.
	Content []byte
	// Diff is nil if there is no content, or it is Unreadable.
	Diff       *xcapdiff.Diff
	Unreadable string
	// Protection is nil in a subscription without a CSK.
	Protection *csk.Protection
}

// State is the token of Subscription-State.
func (n Notification) State() string {
	state, _ := sipmsg.SplitParams(n.Get("Subscription-State"))
	return strings.ToLower(state)
}

// Document is what is known of a document that a scenario names.
type Document struct {
	Usage *usage.Usage
	Path  string
	Owner string
	// Called is its name in a report.
	Called string
	// Editions are those that it may be valid in.
	Editions []usage.Edition
	// Written is the last write that was sent.
	Written *Write
	// Before is the answer to the GET before that write.
	Before *Message
}

// Write is a whole document that was sent.
type Write struct {
	Body []byte
	// Edits are what a read-back must show. If nil, it must show the whole body.
	Edits *scenarios.Edits
}

// Observation is everything that one step saw.
type Observation struct {
	Request *Message
	// Message is the response, or for an await the latest NOTIFY. It is nil if there was none.
	Message *Message
	// Missing says why there is no Message.
	Missing string
	// ReadBack is the answer to the GET after a write.
	ReadBack *Message
	// Node is set when the request was for a part of the document.
	Node bool
	// Notifies are those of this step. Resources are those of its subscription.
	Notifies  []Notification
	Resources []string
	// History holds the NOTIFYs of the subscription before this step.
	History []Notification
	// Since is when a NOTIFY became due. Unheard says why none was waited for, so that its absence shows nothing.
	Since   time.Time
	Unheard string
	// Again is the answer to a second copy of the request.
	Again *Message
	// Earlier are the messages of the same Call-ID before Message, ours too. Only rules about retransmission have them.
	Earlier []*Message
	// found is what the model says of Message. Only standing checks have it.
	found readings
	// Received holds the requests that steps of the partner have named. In such a step, Request and Message are both the one that came.
	Received map[string]*Message

	Root       *url.URL
	Document   *Document
	Documents  map[string]*Document
	Namespaces map[string]string
}

// Resource turns the name of a document into its path, and leaves a URI as it is.
func (o *Observation) Resource(name string) string {
	if document := o.Documents[name]; document != nil {
		return document.Path
	}
	return name
}

// parsed returns the body of a successful response as a document, or why it is none.
func parsed(m *Message) (*xmldoc.Document, string) {
	switch {
	case m == nil:
		return nil, "no answer"
	case !m.Success():
		return nil, m.Summary()
	case len(m.Body) == 0:
		return nil, m.Summary() + " with no body"
	}
	document, err := m.XML()
	if err != nil {
		return nil, fmt.Sprintf("%s with a body that is no XML document (%v)", m.Summary(), err)
	}
	return document, ""
}
