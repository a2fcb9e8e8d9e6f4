package custody

import (
	"bytes"
	"context"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/suites/internal/stamp"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// servedUnderAnyName reports whether a name that nobody has stored gets the same answer, but for the name.
func (d *Document) servedUnderAnyName(ctx context.Context, served *transcript.Message) bool {
	k := d.c.keeper
	if k.knows(knowsAbsence, d.Usage) && !d.MadeUp {
		return false
	}
	name := "mcxspec-" + strings.ToLower(k.run) + path.Ext(d.Path)
	other := d.glance(ctx, path.Dir(d.Path)+"/"+name)
	if !other.Success() {
		if d.conclusive(other) && !d.MadeUp {
			k.learn(knowsAbsence, d.Usage)
		}
		return false
	}
	k.learn(invents, d.Usage)
	other.Body = bytes.ReplaceAll(other.Body, []byte(name), []byte(path.Base(d.Path)))
	return transcript.Same(served, other)
}

// Invented reports whether an answer to a GET is only what the server serves where it has no document.
// deleted says that the server has just accepted a DELETE there.
func (c *Case) Invented(ctx context.Context, path string, served *transcript.Message, deleted bool) bool {
	i := slices.IndexFunc(c.documents, func(d *Document) bool { return plain(d.Path) == plain(path) })
	if i < 0 || !served.Success() {
		return false
	}
	d := c.documents[i]
	_, stamped := stamp.In(served.Body)
	switch {
	case stamped:
		return false
	case d.placeholder && !d.Usage.Provisioned:
		return transcript.Same(d.original, served) || deleted && d.stamped
	}
	// A server that only ignores the name serves a real document under it.
	return (deleted || d.hollow(served)) && d.servedUnderAnyName(ctx, served) && (d.hollow(served) || d.stamped)
}

// hollow reports a body that is not of the usage at all, or has next to no content.
func (d *Document) hollow(served *transcript.Message) bool {
	const fewElements, fewBytes = 3, 4 << 10
	if len(served.Body) > fewBytes {
		return false
	}
	parsed, err := served.XML()
	if err != nil {
		// Broken XML is a fault to report, under whatever name it comes.
		return !bytes.HasPrefix(bytes.TrimSpace(served.Body), []byte("<"))
	}
	return !d.Usage.IsRoot(parsed) || len(parsed.FindElements("//*")) <= fewElements
}

func plain(path string) string {
	decoded, err := url.PathUnescape(path)
	if err != nil {
		return path
	}
	return decoded
}
