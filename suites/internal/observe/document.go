package observe

import (
	"cmp"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
)

const groupsAUID = "org.openmobilealliance.groups"

var (
	hostField = regexp.MustCompile(`(?im)^host[ \t]*:[ \t]*(\S+)`)
	// wellKnownAUID matches those of the IETF, and the vendors' trees in which XCAP is common (RFC 4825 5.1).
	wellKnownAUID = regexp.MustCompile(`^(?:xcap-caps|resource-lists|rls-services|pres-rules|pidf-manipulation|org\.(?:3gpp|openmobilealliance)\..+)$`)
)

// location is where a request goes.
type location struct {
	root *url.URL
	// selector is that of the document, unescaped, and node the rest of the URI. auid is "" for what is no XCAP document.
	selector, node, auid string
}

func (l location) key() string { return rootKey(l.root) + "/" + l.selector }

// rootKey leaves out the scheme and its port, since TLS may end before the place of the capture.
func rootKey(root *url.URL) string {
	return strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(root.Host), ":443"), ":80") + strings.TrimRight(root.Path, "/")
}

func hostIn(raw []byte) string {
	if field := hostField.FindSubmatch(raw[:min(len(raw), 16<<10)]); field != nil {
		return string(field[1])
	}
	return ""
}

func (o *Observer) learnRoot(kind string, root *url.URL) {
	if root != nil {
		remember(o.roots, rootKey(root), kind)
		o.latestRoot[cmp.Or(kind, "cms")] = root
	}
}

// locate finds the XCAP root in a request: before an AUID and its tree, or where a diff or the target has said.
func (o *Observer) locate(target, host string, m wire.Passing) (where location, ours bool) {
	scheme := "http"
	if m.Transport == wire.TLS {
		scheme = "https"
	}
	if named, rest, absolute := strings.Cut(target, "://"); absolute && !strings.HasPrefix(target, "/") {
		scheme = strings.ToLower(named)
		host, target, _ = strings.Cut(rest, "/")
	}
	path, node, _, isNode := xcapnode.Split("/" + strings.TrimPrefix(target, "/"))
	if plain, err := url.PathUnescape(path); err == nil {
		path = plain
	}
	const deepest = 16
	segments := strings.SplitN(path, "/", deepest)
	for i := 1; i < len(segments); i++ {
		root := &url.URL{Scheme: scheme, Host: cmp.Or(host, m.Destination.String()), Path: strings.Join(segments[:i], "/")}
		kind, known := o.roots[rootKey(root)]
		here := location{root: root, selector: strings.Join(segments[i:], "/"), node: node}
		if i+2 < len(segments) && (segments[i+1] == "users" || segments[i+1] == "global") {
			// Under a root that is a whole host, any web application may have users.
			if known && i > 1 || isNode || wellKnownAUID.MatchString(segments[i]) || o.usageOf(segments[i]) != nil {
				here.auid = segments[i]
				o.learnRoot(cmp.Or(kind, o.kindOf(here)), root)
				return here, true
			}
		}
		if known && i > 1 {
			where, ours = here, true
		}
	}
	return where, ours
}

// usageOf prefers the target's word on a usage. It returns nil for an unknown one.
func (o *Observer) usageOf(auid string) *usage.Usage {
	for _, kind := range []string{"cms", "gms"} {
		for i := 0; o.stated(kind) != nil && i < len(o.stated(kind).Declared); i++ {
			if u := o.stated(kind).Declared[i]; u.AUID == auid {
				return u.Usage
			}
		}
	}
	u, _ := usage.ByAUID(auid)
	return u
}

func (o *Observer) kindOf(where location) string {
	if u := o.usageOf(where.auid); u != nil {
		return u.Server
	}
	if groupSign.MatchString(where.auid) {
		return "gms"
	}
	return cmp.Or(o.roots[rootKey(where.root)], "cms")
}

// document is all that is asked and told of one URI.
type document struct {
	*unit
	judge.Ledger
	kind string
	// weight is what its ledger was last found to hold.
	weight int
	// public is set if it may be served to anyone.
	critical, public bool
}

func (o *Observer) documentAt(where location) *document {
	key := where.key()
	if d := o.documents[key]; d != nil {
		return d
	}
	o.counts.documents++
	u := o.usageOf(where.auid)
	d := &document{kind: o.kindOf(where), Ledger: judge.Ledger{Catalogue: o.Catalogue, Writes: &judge.Writes{}}}
	d.critical = strings.HasPrefix(strings.ToLower(where.auid), "org.3gpp.mc") || o.criticalRoots[rootKey(where.root)]
	if d.critical {
		remember(o.criticalRoots, rootKey(where.root), true)
	}
	d.unit = o.begin(&unit{id: fmt.Sprint("document/", o.counts.documents), title: where.root.String() + "/" + where.selector, isDocument: true})
	d.ending = func() {
		delete(o.documents, key)
		for _, h := range d.End(o.last, o.lifeOf) {
			o.record(d.unit, h.Party, h)
		}
		if d.labels = []string{"xcap"}; d.critical {
			d.labels = []string{d.kind, "xcap"}
		}
	}
	if d.kind == "gms" {
		d.Writes = cmp.Or(o.groups[rootKey(where.root)], d.Writes)
		remember(o.groups, rootKey(where.root), d.Writes)
	}
	if u != nil && !strings.HasSuffix(where.selector, "/") {
		d.usage, d.Document = u.Name, &judge.Document{Usage: u, Path: where.selector, Editions: o.editions()}
		if segments := strings.Split(where.selector, "/"); segments[1] == "users" {
			d.Document.Owner = segments[2]
		}
		// Some servers hand out the initial configuration before the login, which it tells how to do.
		stated := o.stated(d.kind)
		d.public = slices.Contains(u.Readers, "anyone") || stated != nil && !stated.Checks("http") || strings.HasSuffix(u.AUID, ".ue-init-config")
	}
	o.documents[key] = d
	return d
}

// lifeOf returns nil unless a subscription was followed with no message missed.
func (o *Observer) lifeOf(key string) *judge.Life {
	if d := o.dialogs[key]; d != nil && !d.hole && len(o.waiting) == 0 {
		return &d.life
	}
	return nil
}

// editions are those that a document may be valid in, the likeliest first.
func (o *Observer) editions() []usage.Edition {
	if o.Target != nil && o.Target.EditionStated {
		return []usage.Edition{usage.Edition(o.Target.Edition)}
	}
	return []usage.Edition{usage.DefaultEdition, usage.Edition1810, usage.Edition1960}
}

// announce tells each document what a NOTIFY says of it.
func (o *Observer) announce(d *dialog, h *hop) {
	for _, diff := range diffsIn(h.SIP) {
		for i, entry := range diff.Entries {
			const most = 256
			if d.root == nil || entry.Kind != xcapdiff.Document || i >= most {
				continue
			}
			where, ours := o.locate(d.root.String()+"/"+entry.Sel, "", wire.Passing{})
			if !ours || where.auid == "" {
				continue
			}
			document := o.documentAt(where)
			o.show(document.unit, h.Entry)
			o.judgeToken(d, h, document, where.auid, entry)
			for _, check := range document.Announce(judge.Announcement{Entry: entry, In: h.Entry, Party: d.server, Dialog: d.keys[0]}) {
				o.record(document.unit, check.Party, check)
			}
		}
	}
}
