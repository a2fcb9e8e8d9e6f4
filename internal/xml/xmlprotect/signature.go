package xmlprotect

import (
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// SignatureMediaType is the media type of the part that holds the signatures.
const SignatureMediaType = "application/vnd.3gpp.mcptt-signed+xml"

const (
	signedDocNamespace = "urn:3gpp:ns:mcpttSignedDoc:1.0"
	signatureNamespace = "http://www.w3.org/2000/09/xmldsig#"
	exclusiveC14N      = "http://www.w3.org/2001/10/xml-exc-c14n#"
	inclusiveC14N      = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315"
	hmacSHA256         = "http://www.w3.org/2001/04/xmldsig-more#hmac-sha256"
	digestSHA256       = "http://www.w3.org/2001/04/xmlenc#sha256"
)

// Sign gives each XML part a Content-ID if it has none, and appends the signature part in place of any earlier one.
// Without an XML part there is nothing to sign.
func (k Key) Sign(parts []sipmsg.Part) []sipmsg.Part {
	parts = withoutSignatures(parts)
	doc, root := xmldoc.New("signatures", signedDocNamespace)
	for i := range parts {
		if !isXML(parts[i]) {
			continue
		}
		if parts[i].ContentID == "" {
			parts[i].ContentID = sipmsg.Token() + "@mcx.invalid"
		}
		k.sign(root.CreateElement("Signature"), parts[i])
	}
	if len(root.Child) == 0 {
		return parts
	}
	return append(parts, sipmsg.Part{ContentType: SignatureMediaType, Body: doc.Bytes()})
}

func (k Key) sign(signature *etree.Element, part sipmsg.Part) {
	signature.CreateAttr("xmlns", signatureNamespace)
	info := signature.CreateElement("SignedInfo")
	method := inclusiveC14N
	if k.Exclusive {
		method = exclusiveC14N
	}
	info.CreateElement("CanonicalizationMethod").CreateAttr("Algorithm", method)
	info.CreateElement("SignatureMethod").CreateAttr("Algorithm", hmacSHA256)
	reference := info.CreateElement("Reference")
	reference.CreateAttr("URI", "cid:"+url.PathEscape(part.ContentID))
	reference.CreateElement("DigestMethod").CreateAttr("Algorithm", digestSHA256)
	digest := sha256.Sum256(part.Body)
	reference.CreateElement("DigestValue").SetText(encode(digest[:]))
	signature.CreateElement("SignatureValue").SetText(encode(mac(k.IntegrityKey(), xmldoc.Form{Exclusive: k.Exclusive}.Canonical(info))))
	signature.CreateElement("KeyInfo").CreateElement("KeyName").SetText(k.name())
}

// Verify checks every signature, and that each XML part has one.
func (k Key) Verify(parts []sipmsg.Part) error {
	v := verification{k, parts, map[int][sha256.Size]byte{}}
	for _, part := range parts {
		if !isSignature(part) {
			continue
		}
		doc, err := xmldoc.Parse(part.Body)
		if err != nil {
			return fmt.Errorf("%w: the signature part: %v", ErrBadSignature, err)
		}
		if err := v.all(doc.Root()); err != nil {
			return err
		}
	}
	var unsigned []string
	for i, part := range parts {
		if _, covered := v.digests[i]; isXML(part) && !covered {
			unsigned = append(unsigned, mediaType(part))
		}
	}
	if len(unsigned) > 0 {
		return fmt.Errorf("%w: no signature covers %.200s", ErrUnsigned, strings.Join(unsigned, ", "))
	}
	return nil
}

type verification struct {
	key   Key
	parts []sipmsg.Part
	// digests holds those of the parts that a signature has named, by index.
	digests map[int][sha256.Size]byte
}

// all checks the signatures at or below e, whatever wraps them.
func (v verification) all(e *etree.Element) error {
	if xmldoc.Is(e, signatureNamespace, "Signature") {
		return v.signature(e)
	}
	for _, c := range e.ChildElements() {
		if err := v.all(c); err != nil {
			return err
		}
	}
	return nil
}

func (v verification) signature(signature *etree.Element) error {
	if err := v.key.checkName(keyName(signature)); err != nil {
		return fmt.Errorf("the signature: %w", err)
	}
	info := xmldoc.Child(signature, signatureNamespace, "SignedInfo")
	if err := checkMethod(info, "SignatureMethod", hmacSHA256); err != nil {
		return err
	}
	form, err := canonicalForm(xmldoc.Child(info, signatureNamespace, "CanonicalizationMethod"))
	if err != nil {
		return err
	}
	if !holds(signature, "SignatureValue", mac(v.key.IntegrityKey(), form.Canonical(info))) {
		return fmt.Errorf("%w: the key is another, or SignedInfo was altered", ErrBadSignature)
	}
	for _, reference := range xmldoc.Children(info, signatureNamespace, "Reference") {
		if err := v.reference(reference); err != nil {
			return err
		}
	}
	return nil
}

func (v verification) reference(reference *etree.Element) error {
	if err := checkMethod(reference, "DigestMethod", digestSHA256); err != nil {
		return err
	}
	uri := xmldoc.Attribute(reference, "URI")
	i := slices.IndexFunc(v.parts, func(part sipmsg.Part) bool { return names(uri, part.ContentID) })
	if i < 0 {
		return fmt.Errorf("%w: no part has the Content-ID of %.100q", ErrBadSignature, uri)
	}
	digest, known := v.digests[i]
	if !known {
		digest = sha256.Sum256(v.parts[i].Body)
		v.digests[i] = digest
	}
	if holds(reference, "DigestValue", digest[:]) {
		return nil
	}
	if transform := xmldoc.Child(xmldoc.Child(reference, signatureNamespace, "Transforms"), signatureNamespace, "Transform"); transform != nil {
		return unsupported(ErrBadSignature, xmldoc.Attribute(transform, "Algorithm"))
	}
	return fmt.Errorf("%w: the %.100s part is not the one that was signed", ErrBadSignature, mediaType(v.parts[i]))
}

// names reports whether uri is the cid URL (RFC 2392) of a Content-ID.
func names(uri, contentID string) bool {
	scheme, id, _ := strings.Cut(uri, ":")
	unescaped, _ := url.PathUnescape(id)
	return contentID != "" && strings.EqualFold(scheme, "cid") && (id == contentID || unescaped == contentID)
}

func holds(parent *etree.Element, name string, want []byte) bool {
	got, err := decode(text(xmldoc.Child(parent, signatureNamespace, name)))
	return err == nil && hmac.Equal(got, want)
}

func checkMethod(parent *etree.Element, name, want string) error {
	switch algorithm := xmldoc.Attribute(xmldoc.Child(parent, signatureNamespace, name), "Algorithm"); algorithm {
	case want:
		return nil
	case "":
		return fmt.Errorf("%w: it names no %s", ErrBadSignature, name)
	default:
		return unsupported(ErrBadSignature, algorithm)
	}
}

func canonicalForm(method *etree.Element) (xmldoc.Form, error) {
	algorithm := xmldoc.Attribute(method, "Algorithm")
	base, comments := strings.CutSuffix(algorithm, "WithComments")
	form := xmldoc.Form{Exclusive: base == exclusiveC14N, Comments: comments}
	if algorithm == "" {
		return form, fmt.Errorf("%w: it names no CanonicalizationMethod", ErrBadSignature)
	}
	if !form.Exclusive && strings.TrimSuffix(base, "#") != inclusiveC14N {
		return form, unsupported(ErrBadSignature, algorithm)
	}
	for prefix := range strings.FieldsSeq(xmldoc.Attribute(xmldoc.Child(method, exclusiveC14N, "InclusiveNamespaces"), "PrefixList")) {
		form.Prefixes = append(form.Prefixes, strings.TrimPrefix(prefix, "#default"))
	}
	return form, nil
}

func keyName(parent *etree.Element) string {
	return text(xmldoc.Child(xmldoc.Child(parent, signatureNamespace, "KeyInfo"), signatureNamespace, "KeyName"))
}
