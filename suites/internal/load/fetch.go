package load

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"slices"
	"sync/atomic"
	"time"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// maxConnections bounds the GETs in flight at a rate. It is as many as the client keeps alive.
const maxConnections = 256

// The latencies of a fetch, after that of all its GETs.
const (
	plainLatency = iota + 1
	conditionalLatency
)

func fetchLatencies() []string { return []string{"GET", "plain GET", "conditional GET"} }

// cached is a document as a member last got it.
type cached struct {
	etag string
	body []byte
}

// fetch has each member GET its document, by turns plainly and with the ETag that it has.
func (s *session) fetch(ctx context.Context) {
	caches := make([]atomic.Pointer[cached], len(s.members))
	crew := newCrew(s.crowd.server.Client, func(ctx context.Context, line *httpwire.Line, f flow) {
		f.end(s.get(ctx, line, f, &caches[f.number%len(caches)]))
	})
	defer crew.dismiss()
	s.measure(ctx, maxConnections, crew.start)
}

func (s *session) get(ctx context.Context, line *httpwire.Line, f flow, cache *atomic.Pointer[cached]) (at time.Time, cause string) {
	requests, err := s.member(f.number).Requests()
	if err != nil {
		return at, noToken
	}
	request, known, kind, latency := requests.Get, cache.Load(), "GET", plainLatency
	conditional := known != nil && f.number/len(s.members)%2 == 1
	if conditional {
		request.Headers = append(slices.Clip(request.Headers), httpwire.Header{Name: "If-None-Match", Value: known.etag})
		kind, latency = "conditional GET", conditionalLatency
	}
	response, err := line.Do(request)
	if at = time.Now(); err != nil {
		return at, s.unanswered(ctx, kind, err)
	}
	f.answered()
	etag := response.Header.Get("Etag")
	switch {
	case conditional && response.Status == http.StatusNotModified:
	case response.Status != http.StatusOK:
		return at, fmt.Sprintf("%s got %d", kind, response.Status)
	case etag == "":
		return at, kind + " got 200 without an ETag"
	case conditional && etag == known.etag:
		return at, "conditional GET got 200 for an unchanged document"
	case known == nil || etag != known.etag || !bytes.Equal(response.Body, known.body):
		// Members often share a document, and to compare its bytes is as strict as to parse them.
		if proven := s.proven.Load(); (proven == nil || !bytes.Equal(response.Body, proven.body)) && !s.isDocument(response.Body) {
			return at, kind + " got 200 without the document"
		}
		known = &cached{etag, bytes.Clone(response.Body)}
		cache.Store(known)
		s.proven.Store(known)
		// Someone has changed the document, so this was a whole GET.
		latency = plainLatency
	}
	s.meter.record(latency, at.Sub(f.due))
	return at, ""
}

func (s *session) isDocument(body []byte) bool {
	parsed, err := xmldoc.Parse(body)
	return err == nil && parsed.Root().Tag == s.crowd.Document.Usage.Root
}
