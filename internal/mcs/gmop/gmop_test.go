package gmop_test

import (
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/mcs/gmop"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

const (
	members   = `<i:constituent-MCPTT-group-IDs><i:constituent-MCPTT-group-ID> sip:a@x </i:constituent-MCPTT-group-ID><i:constituent-MCPTT-group-ID>sip:b@y</i:constituent-MCPTT-group-ID></i:constituent-MCPTT-group-IDs>`
	start     = `<i:on-network-regrouped temporary-MCPTT-group-ID="sip:t@x" temporary-MCPTT-group-requestor="sip:u@x">` + members
	end       = `</i:on-network-regrouped>`
	earlyKeys = `<protect-media>true</protect-media><require-multicast-floor-control-signalling>true</require-multicast-floor-control-signalling>`
	keys      = `<i:protect-media>1</i:protect-media><i:require-multicast-floor-control-signalling/>`
)

func request(operation gmop.Operation, content string) []byte {
	return []byte(`<g:document xmlns:g="urn:3gpp:ns:mcpttGMOP:1.0" xmlns:i="urn:3gpp:ns:mcpttGroupInfo:1.0" xmlns="urn:oma:xml:poc:list-service">` +
		`<g:request><g:` + string(operation) + `>` + content + `</g:` + string(operation) + `></g:request></g:document>`)
}

func TestRequestsAreReadInEverySpellingAndWrittenBack(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		operation          gmop.Operation
		content, requestor string
	}{
		"keys outside":    {gmop.Check, start + end + earlyKeys, "sip:u@x"},
		"keys inside":     {gmop.Notification, start + earlyKeys + end, "sip:u@x"},
		"keys of today":   {gmop.Notification, start + keys + end, "sip:u@x"},
		"keys of a group": {gmop.Creation, `<group><list-service uri="sip:t@x"><i:on-network-temporary>` + members + `</i:on-network-temporary>` + keys + `</list-service></group>`, ""},
	} {
		t.Run(name, func(t *testing.T) {
			g := NewWithT(t)
			want := gmop.Regrouped{TemporaryID: "sip:t@x", Requestor: c.requestor, Constituents: []string{"sip:a@x", "sip:b@y"}, ProtectMedia: true, RequireMulticast: true}
			got, err := gmop.ParseRequest(request(c.operation, c.content))
			g.Expect(err).NotTo(HaveOccurred())
			g.Expect(got.Operation).To(Equal(c.operation))
			g.Expect(got.Regrouped).To(Equal(want))
			if c.operation == gmop.Creation {
				g.Expect(gmop.ParseTemporary(got.Content)).To(Equal(want))
			} else {
				got.Content = nil
			}
			g.Expect(gmop.ParseRequest(got.Bytes())).To(HaveField("Regrouped", want))
		})
	}
}

func TestBadRequestsAreRefusedWithTheCause(t *testing.T) {
	t.Parallel()
	for cause, body := range map[string][]byte{
		"the root is <document>":        []byte(`<document/>`),
		"no operation of regrouping":    request("get-excluding-memberlist", ""),
		"has 0 <on-network-regrouped>":  request(gmop.Check, ""),
		"has 2 <on-network-regrouped>":  request(gmop.Check, start+end+start+end),
		"needs both":                    request(gmop.Check, strings.Replace(start, "requestor", "other", 1)+end),
		"has 0 <constituent-MCPTT-grou": request(gmop.Check, strings.TrimSuffix(start, members)+end),
		"no boolean":                    request(gmop.Check, start+`<i:protect-media/>`+end),
		"has 0 <on-network-temporary>":  request(gmop.Creation, `<group><list-service/></group>`),
		"has 0 <request>":               gmop.CreationResponse{}.Bytes(),
	} {
		_, err := gmop.ParseRequest(body)
		NewWithT(t).Expect(err).To(MatchError(ContainSubstring(cause)))
	}
}

func TestCreationResponseKeepsItsETag(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	doc, err := xmldoc.Parse(gmop.CreationResponse{ETag: `"a<b"`}.Bytes())
	g.Expect(err).To(Succeed())
	etag, _ := doc.Lookup("", "/document/response/group-regroup-creation-response/temporary-group-document-ETag")
	g.Expect(etag).To(Equal(`"a<b"`))
}

func TestBothMediaTypesAreKnown(t *testing.T) {
	t.Parallel()
	for contentType, want := range map[string]bool{
		`application/g.3gpp.GMOP+xml; charset="utf-8"`: true,
		"application/vnd.3gpp.gmop+xml":                true,
		"application/xml":                              false,
		"":                                             false,
	} {
		NewWithT(t).Expect(gmop.IsMediaType(contentType)).To(Equal(want), contentType)
	}
}
