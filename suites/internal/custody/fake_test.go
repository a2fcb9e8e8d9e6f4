package custody

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/suites/internal/command"
	"github.com/mcxspec/mcxspec/suites/internal/custody/backup"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

const (
	index      = "resource-lists/users/u/index"
	listsType  = "application/resource-lists+xml"
	vendorList = `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list name="crew"/></resource-lists>`
	adminList  = `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list name="night"/></resource-lists>`
)

type stored struct{ body, mediaType, tag string }

// fake is an XCAP server in memory, and the client of every run against it.
type fake struct {
	mu        sync.Mutex
	documents map[string]stored
	versions  int
	hooks     []string
	// meddle, if set, stands between the client and answer. A nil answer is none.
	meddle func(r *transcript.Message) *transcript.Message
}

func status(code int, headers ...string) *transcript.Message {
	m := &transcript.Message{HTTP: true}
	m.Status = code
	for i := 0; i < len(headers); i += 2 {
		m.Add(headers[i], headers[i+1])
	}
	return m
}

func (f *fake) answer(r *transcript.Message) *transcript.Message {
	f.mu.Lock()
	defer f.mu.Unlock()
	old, exists := f.documents[r.URI]
	switch {
	case r.Has("If-Match") && r.Get("If-Match") != old.tag, r.Has("If-None-Match") && exists:
		return status(http.StatusPreconditionFailed)
	case r.Method == http.MethodPut:
		f.versions++
		f.documents[r.URI] = stored{string(r.Body), r.Get("Content-Type"), fmt.Sprintf(`"%d"`, f.versions)}
		return status(map[bool]int{true: http.StatusOK, false: http.StatusCreated}[exists], "ETag", f.documents[r.URI].tag)
	case !exists:
		return status(http.StatusNotFound)
	case r.Method == http.MethodDelete:
		delete(f.documents, r.URI)
		return status(http.StatusOK)
	}
	m := status(http.StatusOK, "ETag", old.tag, "Content-Type", old.mediaType)
	m.Body = []byte(old.body)
	return m
}

func put(body, mediaType string) httpwire.Request {
	return httpwire.Request{Method: http.MethodPut, Target: index, Body: []byte(body), Headers: []httpwire.Header{{Name: "Content-Type", Value: mediaType}}}
}

func (f *fake) store(body, mediaType string) {
	f.answer(transcript.FromHTTPRequest(put(body, mediaType)))
}

func (f *fake) body() string {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.documents[index].body
}

func (f *fake) Request(_, method, path string) (httpwire.Request, error) {
	return httpwire.Request{Method: method, Target: path}, nil
}

func (f *fake) Glance(_ context.Context, request httpwire.Request) *transcript.Message {
	if f.meddle != nil {
		return f.meddle(transcript.FromHTTPRequest(request))
	}
	return f.answer(transcript.FromHTTPRequest(request))
}

func (f *fake) Send(ctx context.Context, _, _ string, request httpwire.Request) (*transcript.Exchange, error) {
	if answer := f.Glance(ctx, request); answer != nil {
		return &transcript.Exchange{Request: transcript.FromHTTPRequest(request), Response: answer}, nil
	}
	return nil, &transcript.Halt{Reason: "no answer", Unanswered: true}
}

func (f *fake) Run(_ context.Context, words []string, values []command.Value) ([]byte, error) {
	f.hooks = append(f.hooks, fmt.Sprint(words, values))
	return nil, nil
}

func (f *fake) connect(*target.Server, target.Cast) Client { return f }

// run is one run against a fake, with backups of its own. It takes no lock, as if it were on a machine of its own.
type run struct {
	*Keeper
	*WithT
	server *fake
	said   []string
}

// inBubble runs a test on a fake clock, against a server that holds the vendor's document.
func inBubble(t *testing.T, test func(t *testing.T, f *fake)) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		f := &fake{documents: map[string]stored{}}
		f.store(vendorList, listsType)
		test(t, f)
	})
}

func newRun(t *testing.T, f *fake, keys string) *run {
	text := fmt.Sprintf("format: 1\ncms:\n  xcap_root: http://127.0.0.1/%s/%d\n  usages: {resource-lists: {write: [admin], %s}}\n", strings.ReplaceAll(t.Name(), " ", ""), os.Getpid(), keys)
	described, err := target.Parse(filepath.Join(t.TempDir(), "t.yaml"), []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return open(t, f, described)
}

func open(t *testing.T, f *fake, described *target.Target) *run {
	r := &run{WithT: NewWithT(t), server: f}
	say := func(text string) { r.said = slices.Compact(append(r.said, text)) }
	r.Keeper = New(described, Voice{Problem: say, Notice: say})
	t.Cleanup(r.Close)
	return r
}

func (r *run) place() Place {
	u := r.target.Servers[0].Declared[0]
	return Place{Path: index, Usage: u, Reader: "admin", Writer: "admin", Sample: u.Sample(usage.Subject{}), Create: !u.Provisioned}
}

func (r *run) begin() *Case { return r.Open(r.target.Servers[0], r.target.Pool.Cast(0), r.server) }

// testContent is the sample with another marker, as a scenario writes it.
func (r *run) testContent() string {
	return strings.Replace(string(r.place().Sample), ">12<", ">1<", 1)
}

func (r *run) take(ctx context.Context) (*Case, *Document) {
	c := r.begin()
	d, err := c.Take(ctx, r.place())
	r.Expect(err).NotTo(HaveOccurred())
	return c, d
}

// change takes the document and writes test content to it.
func (r *run) change(ctx context.Context) *Case {
	c, d := r.take(ctx)
	_, _, err := d.Write(ctx, "admin", put(r.testContent(), listsType))
	r.Expect(err).NotTo(HaveOccurred())
	return c
}

func (r *run) files(pattern string) []string {
	names, _ := filepath.Glob(filepath.Join(r.target.BackupDir, pattern))
	return names
}

func (r *run) backups() []string { return r.files("run-*/*.json") }

// restore ends the run as a kill would, and restores what it has left.
func (r *run) restore(t *testing.T) *run {
	r.Close()
	next := open(t, r.server, r.target)
	left, err := backup.Leftovers(r.target.BackupDir)
	r.Expect(left, err).NotTo(BeEmpty())
	for _, saved := range left {
		r.Expect(next.Restore(t.Context(), r.server.connect, saved, false)).Error().NotTo(HaveOccurred())
		r.Expect(saved.Remove()).To(Succeed())
	}
	return next
}
