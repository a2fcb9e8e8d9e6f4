package usage

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// awkwardValues has no value with whitespace around it, which xmllint wrongly refuses for numbers and durations.
func awkwardValues() []string {
	return strings.Split(`|0|1|3|4|-1|-0|+5|007|255|256|257|65535|65536|999999|1000000|99999999|123456789|1.5|1.50|.5|5.|.|1e3|1 2|`+
		`true|false|TRUE|PT5S|PT0.3S|PT.5S|PT5.S|PT.S|PT5M|P1D|P1Y2M3DT4H5M6S|-PT5S|PT-5S|PTxS|P|PT|P1DT|PT1.5M|PT5S5M|PT99999999999999999999S|`+
		`0a0B|abc|DedicatedGroup|sip:a@b;x=1?y|a b|é|%zz|%41|:a|1:a|a#b#c|http://h:80/p|http://h:x/|http://[::1]/|a[1]|//|a:/|a://`, "|")
}

// enrich adds the parts of each schema that its sample leaves out.
func enrich(u *Usage, doc *xmldoc.Document) {
	const entry = `<entry index="1"><uri-entry>sip:a@b</uri-entry><display-name xml:lang="en">A</display-name></entry>`
	const imei = `append mcptt-UE-id <IMEI-range><TAC>12345678</TAC><SNR>1</SNR><SNR-range><Low-SNR>1</Low-SNR><High-SNR>9</High-SNR></SNR-range></IMEI-range>`
	edits := map[string][]string{
		"mcptt-service-config": {`append on-network/anyExt <functional-alias-list><functional-alias-entry><functional-alias>sip:f@b</functional-alias>` +
			ones("max-simultaneous-activations allow-takeover") + `<mcptt-user-list>` + entry + `</mcptt-user-list><anyExt>` + ones("functional-alias-priority") +
			`</anyExt></functional-alias-entry></functional-alias-list>` + ones("max-simultaneous-authorizations max-immediate-forwardings")},
		"mcptt-user-profile": {
			`append . <Pre-selected-indication/><x:ruleset><x:actions>` + ones("allow-regroup allow-private-call") + `</x:actions></x:ruleset>`,
			`append Common ` + ones("ParticipantType"),
			`append //PrivateCall <EmergencyCall><MCPTTPrivateRecipient>` + entry + `<ProSeUserID-entry><User-Info-ID>010203040506</User-Info-ID></ProSeUserID-entry></MCPTTPrivateRecipient></EmergencyCall>`,
			`append OnNetwork <ImplicitAffiliations/><PrivateEmergencyAlert>` + entry + `</PrivateEmergencyAlert>`,
			`append OnNetwork/anyExt <RemoteGroupSelectionURIList/><GroupServerInfo><GMS-Serv-Id/><IDMS-token-endpoint/><KMS-URI/></GroupServerInfo>` +
				`<PrivateCallKMSURI><PrivateCallKMSURI><uri-entry>k</uri-entry></PrivateCallKMSURI></PrivateCallKMSURI>`,
		},
		"mcptt-ue-config": {imei, "remove on-network/anyExt", `append on-network <Relayed-MCPTT-Group>` + ones("MCPTT-Group-ID Relay-Service-Code") + `</Relayed-MCPTT-Group>`},
		"mcptt-ue-init-config": {
			imei, "append //tls-tunnel-auth-method " + ones("x509 key"),
			`append //HPLMN <VPLMN PLMN="00102"><service>` + ones("MCPTT-to-con-ref MC-common-core-to-con-ref MC-ID-to-con-ref") + `</service></VPLMN>`,
			`append . <off-network><Timers>` + ones("TFG1 TFG2 TFG3 TFG4 TFG5 TFG11 TFG12 TFG13 TFG14 TFP1 TFP2 TFP3 TFP4 TFP5 TFP6 TFP7 TFB1 TFB2 TFB3 "+
				"T201 T203 T204 T205 T230 T233 TFE1 TFE2") + `</Timers><Counters>` + ones("CFP1 CFP3 CFP4 CFP6 CFG11 CFG12 C201 C204 C205") + `</Counters></off-network>`,
		},
	}
	prefixes := []string{"set /*/@xmlns:x urn:x", "set /*/@xmlns:xs " + schemaNamespace, "set /*/@xmlns:xsi " + instanceNamespace}
	for _, edit := range append(prefixes, edits[u.Name]...) {
		must(doc, applyEdit(doc, u.Base, edit))
	}
}

func ones(names string) (elements string) {
	for name := range strings.FieldsSeq(names) {
		elements += fmt.Sprintf("<%s>1</%[1]s>", name)
	}
	return elements
}

type mutation func(e *etree.Element)

// mutations returns every kind of change to an element other than the root.
func mutations(r *rand.Rand, donors []*etree.Element) []mutation {
	pick := func(list ...string) string { return list[r.IntN(len(list))] }
	donor := func() *etree.Element { return donors[r.IntN(len(donors))].Copy() }
	insert := func(e *etree.Element, t etree.Token) { e.InsertChildAt(r.IntN(len(e.Child)+1), t) }
	return []mutation{
		func(e *etree.Element) { e.Parent().RemoveChild(e) },
		func(e *etree.Element) { e.Parent().InsertChildAt(e.Index(), e.Copy()) },
		func(e *etree.Element) {
			if next := e.NextSibling(); next != nil {
				e.Parent().InsertChildAt(e.Index(), next)
			}
		},
		func(e *etree.Element) { e.Tag = pick("unknown", donor().Tag) },
		func(e *etree.Element) { e.CreateAttr("xmlns", pick("", "urn:x")) },
		func(e *etree.Element) { e.Child = nil },
		func(e *etree.Element) { e.SetText(pick("256", "65536", "0")) },
		func(e *etree.Element) { e.SetText(pick(awkwardValues()...)) },
		func(e *etree.Element) { insert(e, etree.NewComment("note")) },
		func(e *etree.Element) { insert(e, etree.NewElement(pick("x:new", "anyExt", "unknown"))) },
		func(e *etree.Element) { insert(e, donor()) },
		func(e *etree.Element) { e.CreateElement("x:new").AddChild(donor()) },
		func(e *etree.Element) { e.CreateElement("anyExt").AddChild(donor()) },
		func(e *etree.Element) { e.CreateAttr(pick("new", "x:new", "xml:lang", "index", "entry-info"), "en") },
		func(e *etree.Element) {
			name, value, _ := strings.Cut(pick("nil=true", "nil=false", "schemaLocation=urn:x x.xsd", "new=1", "type=x:none",
				"type=xs:string", "type=xs:token", "type=xs:unsignedByte", "type=xs:duration", "type=anyExtType", "type=EntryType"), "=")
			e.CreateAttr("xsi:"+name, value)
		},
		func(e *etree.Element) {
			if owner := e.Parent(); len(owner.Attr) > 0 {
				if i := r.IntN(len(owner.Attr)); !xmldoc.IsDeclaration(owner.Attr[i]) && r.IntN(3) == 0 {
					owner.Attr = slices.Delete(owner.Attr, i, i+1)
				} else if owner.Attr[i].Space == "" && owner.Attr[i].Key != "xmlns" {
					owner.Attr[i].Value = pick(awkwardValues()...)
				}
			}
		},
	}
}

// generate returns the sample, the enriched sample, and variants of that, count of them by random mutation.
func generate(u *Usage, edition Edition, seed uint64, count int) [][]byte {
	_, base := sample(u.Name, edition)
	enrich(u, base)
	documents := [][]byte{u.Sample(Subject{Edition: edition}), base.Bytes()}
	r := rand.New(rand.NewPCG(seed, 0))
	kinds := mutations(r, base.Root().FindElements(".//*"))
	// Chance would miss some of these: every element dropped, and every type given every awkward value.
	tried := map[string]bool{}
	for _, n := range u.checkStructure(base, edition).nodes[1:] {
		parent, index := n.Parent(), n.Index()
		parent.RemoveChildAt(index)
		documents = append(documents, base.Bytes())
		parent.InsertChildAt(index, n.Element)
		if n.kind.value == nil {
			continue
		}
		original, values := n.Text(), []string{"256"}
		if !tried[n.kind.value.wanted] {
			tried[n.kind.value.wanted], values = true, awkwardValues()
		}
		for _, value := range values {
			n.SetText(value)
			documents = append(documents, base.Bytes())
		}
		n.SetText(original)
	}
	for range count {
		doc := base.Clone()
		for range 1 + r.IntN(5)/4 {
			if elements := doc.Root().FindElements(".//*"); len(elements) > 0 {
				kinds[r.IntN(len(kinds))](elements[r.IntN(len(elements))])
			}
		}
		documents = append(documents, doc.Bytes())
	}
	return documents
}
