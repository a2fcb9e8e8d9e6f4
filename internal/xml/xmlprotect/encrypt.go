package xmlprotect

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

const (
	encryptionNamespace = "http://www.w3.org/2001/04/xmlenc#"
	aes128GCM           = "http://www.w3.org/2009/xmlenc11#aes128-gcm"
	uriAlgorithm        = "128-aes-gcm"
	uriDomain           = "mc1-encryption.3gppnetwork.org"
)

// rule names, by local name, what is confidential in one kind of body.
type rule struct {
	// content lists the elements whose content is encrypted. If typed, they say so in a type attribute.
	content []string
	typed   bool
	// uri is the attribute that is encrypted in the elements of uriIn.
	uri   string
	uriIn []string
}

func ruleFor(mediaType string) (rule, bool) {
	r, ok := map[string]rule{
		"application/vnd.3gpp.mcptt-info+xml": {typed: true, content: []string{"mcptt-access-token", "mcptt-request-uri",
			"mcptt-calling-user-id", "mcptt-called-party-id", "mcptt-calling-group-id", "mcptt-client-id"}},
		"application/resource-lists+xml": {uri: "uri", uriIn: []string{"entry"}},
		"application/xcap-diff+xml": {uri: "sel", uriIn: []string{"document", "element", "attribute"},
			content: []string{"document", "element", "attribute"}},
	}[mediaType]
	return r, ok
}

func (r rule) clearURI(e *etree.Element) bool {
	value := xmldoc.Attribute(e, r.uri)
	return slices.Contains(r.uriIn, e.Tag) && value != "" && !isEncryptedURI(value)
}

// clearContent does not count RFC 5874's <body-not-changed>, which names nobody.
func (r rule) clearContent(e *etree.Element) bool {
	return slices.Contains(r.content, e.Tag) && (xmldoc.Text(e) != "" || slices.ContainsFunc(e.ChildElements(),
		func(c *etree.Element) bool { return c.Tag != "body-not-changed" && !onlyCiphertext(c) }))
}

// onlyCiphertext also takes a wrapper or a patch operation whose own content is encrypted.
func onlyCiphertext(e *etree.Element) bool {
	inner := e.ChildElements()
	return isEncryptedData(e) || len(inner) == 1 && isEncryptedData(inner[0]) && xmldoc.Text(e) == ""
}

// walk visits the elements that the rule may apply to. What confidential content holds is data, and is not visited.
func (r rule) walk(e *etree.Element, visit func(*etree.Element)) {
	visit(e)
	if !slices.Contains(r.content, e.Tag) {
		for _, c := range e.ChildElements() {
			r.walk(c, visit)
		}
	}
}

// Encrypt hides what is confidential in the parts, and leaves parts of other media types as they are.
// It fails only for a part that it should encrypt and that is not well-formed.
func (k Key) Encrypt(parts []sipmsg.Part) ([]sipmsg.Part, error) {
	parts = slices.Clone(parts)
	for i, part := range parts {
		r, ok := ruleFor(mediaType(part))
		if !ok {
			continue
		}
		doc, err := xmldoc.Parse(part.Body)
		if err != nil {
			return nil, fmt.Errorf("cannot encrypt the %s part: %w", mediaType(part), err)
		}
		r.walk(doc.Root(), func(e *etree.Element) {
			if r.clearURI(e) {
				e.CreateAttr(r.uri, k.encryptURI(xmldoc.Attribute(e, r.uri)))
			}
			if r.clearContent(e) {
				k.encryptContent(e)
				if r.typed {
					e.CreateAttr("type", "Encrypted")
				}
			}
		})
		parts[i].Body = doc.Bytes()
	}
	return parts, nil
}

func (k Key) encryptURI(uri string) string {
	iv, sealed := k.seal([]byte(uri))
	return fmt.Sprintf("sip:%s;iv=%s;key-id=%s;alg=%s@%s", encode(sealed), encode(iv), k.name(), uriAlgorithm, uriDomain)
}

func (k Key) encryptContent(e *etree.Element) {
	var plain bytes.Buffer
	for _, token := range e.Child {
		token.WriteTo(&plain, &etree.WriteSettings{CanonicalText: true, CanonicalAttrVal: true})
	}
	iv, sealed := k.seal(plain.Bytes())
	e.Child = nil
	data := e.CreateElement("EncryptedData")
	data.CreateAttr("xmlns", encryptionNamespace)
	data.CreateAttr("Type", encryptionNamespace+"Content")
	data.CreateElement("EncryptionMethod").CreateAttr("Algorithm", aes128GCM)
	info := data.CreateElement("ds:KeyInfo")
	info.CreateAttr("xmlns:ds", signatureNamespace)
	info.CreateElement("ds:KeyName").SetText(k.name())
	data.CreateElement("CipherData").CreateElement("CipherValue").SetText(encode(append(iv, sealed...)))
}
