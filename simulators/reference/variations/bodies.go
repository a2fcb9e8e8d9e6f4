package variations

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/xcap/xcaperror"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

func onDiff(rewrite func(notifier.Notification, *xcapdiff.Diff)) tamper.Effect {
	return onState(func(n notifier.Notification, state []byte) []byte {
		diff, err := xcapdiff.Parse(state)
		if err != nil {
			return state
		}
		rewrite(n, diff)
		return diff.Bytes()
	})
}

// onState rewrites the diff of a NOTIFY, inside its protection if it has one. A protection that a fault has broken stays broken.
func onState(rewrite func(notifier.Notification, []byte) []byte) tamper.Effect {
	return onNotify(func(n *notifier.Notification) {
		switch parts, _ := n.Parts(); {
		case n.Key == nil || len(parts) == 1:
			n.Body = rewrite(*n, n.Body)
		case len(parts) > 1 && n.Key.Verify(parts) == nil:
			if opened, err := n.Key.Decrypt(parts); err == nil && len(opened.Clear) == 0 {
				n.SetState(rewrite(*n, n.State()))
			}
		}
	})
}

func onReport(rewrite func(root *etree.Element)) tamper.Effect {
	return tamper.AfterHTTP(func(_ tamper.Server, _ *xcap.Request, resp *xcap.Response) {
		if resp.Header.Get("Content-Type") == xcaperror.MediaType {
			resp.Body = rewriteXML(resp.Body, rewrite)
		}
	})
}

// rewriteXML leaves alone what is no XML.
func rewriteXML(body []byte, rewrite func(root *etree.Element)) []byte {
	doc := etree.NewDocument()
	if doc.ReadFromBytes(body) != nil || doc.Root() == nil {
		return body
	}
	rewrite(doc.Root())
	doc.WriteSettings = etree.WriteSettings{CanonicalText: true, CanonicalAttrVal: true}
	body, _ = doc.WriteToBytes() // Writing to memory cannot fail.
	return body
}

func dropPhrase(report *etree.Element) {
	for _, child := range report.ChildElements() {
		child.RemoveAttr("phrase")
	}
}

func endRootInSlash(_ notifier.Notification, diff *xcapdiff.Diff) {
	if diff.Root != "" {
		diff.Root = strings.TrimSuffix(diff.Root, "/") + "/"
	}
}

func otherPrefixes() tamper.Effect {
	effect := onState(func(_ notifier.Notification, state []byte) []byte { return rewriteXML(state, usePrefix) })
	effect.HTTP = onReport(usePrefix).HTTP
	return effect
}

// usePrefix binds the root's default namespace to a prefix instead. It stops where another default is declared.
func usePrefix(root *etree.Element) {
	const prefix = "other"
	declaration := root.RemoveAttr("xmlns")
	if declaration == nil {
		return
	}
	root.CreateAttr("xmlns:"+prefix, declaration.Value)
	for queue := []*etree.Element{root}; len(queue) > 0; queue = queue[1:] {
		if el := queue[0]; el.Space == "" && el.SelectAttr("xmlns") == nil {
			el.Space = prefix
			queue = append(queue, el.ChildElements()...)
		}
	}
}

// indirection serves each diff for a while, to whoever knows its random name.
func indirection() tamper.Effect {
	const externalBody, auid, life = "message/external-body", "notify-content", 10 * time.Minute
	var bodies sync.Map // by selector
	effect := onNotify(func(n *notifier.Notification) {
		diff, err := xcapdiff.Parse(n.Body)
		if err != nil || !accepts(n.Latest, externalBody) {
			return
		}
		doc := xcap.Selector{AUID: auid, Path: sipmsg.Token()}
		bodies.Store(doc, n.Body)
		time.AfterFunc(life, func() { bodies.Delete(doc) })
		n.Set("Content-Type", fmt.Sprintf(`%s;access-type="URL";expiration="%s";URL="%s/%s";size=%d`,
			externalBody, time.Now().Add(life).UTC().Format(http.TimeFormat), strings.TrimSuffix(diff.Root, "/"), doc, len(n.Body)))
		n.Body = fmt.Appendf(nil, "Content-Type: %s\r\nContent-Disposition: render\r\nContent-ID: <%s@example.com>\r\n\r\n", xcapdiff.MediaType, doc.Path)
	})
	effect.HTTP = func(_ tamper.Server, req *xcap.Request, next xcap.Handler) *xcap.Response {
		body, found := bodies.Load(req.Document)
		if !found || req.Method != http.MethodGet || req.Node != nil {
			return next(req)
		}
		return &xcap.Response{Status: http.StatusOK, Header: http.Header{"Content-Type": {xcapdiff.MediaType}}, Body: body.([]byte)}
	}
	return effect
}
