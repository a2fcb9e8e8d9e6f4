package xmlprotect

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// Decrypt opens every EncryptedData and every encrypted URI attribute, wherever it stands in an XML part.
// A part without either, or one that is not well-formed, is returned byte for byte.
func (k Key) Decrypt(parts []sipmsg.Part) (Opened, error) {
	opened := Opened{Parts: slices.Clone(parts)}
	for i, part := range parts {
		doc := parseXML(part)
		if doc == nil {
			continue
		}
		d := decryption{key: k, mediaType: mediaType(part)}
		opened.Clear = append(opened.Clear, inClear(d.mediaType, doc.Root())...)
		if !holdsCiphertext(doc.Root()) {
			continue
		}
		err := d.element(&doc.Element)
		if err == nil {
			opened.Parts[i].Body = doc.Bytes()
			if _, err = xmldoc.Parse(opened.Parts[i].Body); err != nil {
				err = notXML()
			}
		}
		if err != nil {
			return Opened{}, fmt.Errorf("the %.100s part: %w", d.mediaType, err)
		}
		opened.Encrypted = append(opened.Encrypted, d.done...)
	}
	return opened, nil
}

func inClear(mediaType string, root *etree.Element) (nodes []Node) {
	r, _ := ruleFor(mediaType)
	r.walk(root, func(e *etree.Element) {
		if r.clearURI(e) {
			nodes = append(nodes, Node{mediaType, e.Tag + "/@" + r.uri})
		}
		if r.clearContent(e) {
			nodes = append(nodes, Node{mediaType, e.Tag})
		}
	})
	return nodes
}

func isEncryptedData(e *etree.Element) bool {
	return xmldoc.Is(e, encryptionNamespace, "EncryptedData")
}

func isEncryptedURI(value string) bool {
	value = strings.ToLower(strings.TrimSpace(value))
	return strings.HasPrefix(value, "sip:") && (strings.HasSuffix(value, "@"+uriDomain) ||
		strings.Contains(value, ";iv=") && strings.Contains(value, ";key-id="))
}

func holdsCiphertext(e *etree.Element) bool {
	return isEncryptedData(e) || slices.ContainsFunc(e.ChildElements(), holdsCiphertext) ||
		slices.ContainsFunc(e.Attr, func(a etree.Attr) bool { return isEncryptedURI(a.Value) })
}

// notXML leaves out the parser's words, which may quote the plaintext.
func notXML() error {
	return fmt.Errorf("%w: the plaintext is not well-formed XML", ErrCannotDecrypt)
}

type decryption struct {
	key       Key
	mediaType string
	done      []Node
}

// element does not look into what it has decrypted: that is the sender's data, and the work stays bounded.
func (d *decryption) element(e *etree.Element) error {
	for i, a := range e.Attr {
		if !isEncryptedURI(a.Value) {
			continue
		}
		name := e.Tag + "/@" + a.Key
		plain, err := d.key.decryptURI(a.Value)
		if err != nil {
			return fmt.Errorf("%.100s: %w", name, err)
		}
		e.Attr[i].Value = string(plain)
		d.done = append(d.done, Node{d.mediaType, name})
	}
	var content []etree.Token
	for _, token := range e.Child {
		tokens, err := d.token(e, token)
		if err != nil {
			return err
		}
		content = append(content, tokens...)
	}
	// The tree is only written from here on, so the new children need not know their parent.
	e.Child = content
	return nil
}

// token returns what takes the place of one child of parent.
func (d *decryption) token(parent *etree.Element, token etree.Token) ([]etree.Token, error) {
	e, ok := token.(*etree.Element)
	if !ok {
		return []etree.Token{token}, nil
	}
	if !isEncryptedData(e) {
		return []etree.Token{e}, d.element(e)
	}
	plain, err := d.key.decryptData(e)
	if err != nil {
		return nil, fmt.Errorf("<%.100s>: %w", parent.Tag, err)
	}
	content, err := xmldoc.ParseContent(plain, parent)
	if err != nil {
		return nil, fmt.Errorf("<%.100s>: %w", parent.Tag, notXML())
	}
	if xmldoc.Attribute(parent, "type") == "Encrypted" {
		parent.CreateAttr("type", "Normal")
	}
	d.done = append(d.done, Node{d.mediaType, parent.Tag})
	return content, nil
}

func (k Key) decryptData(data *etree.Element) ([]byte, error) {
	if algorithm := xmldoc.Attribute(xmldoc.Child(data, encryptionNamespace, "EncryptionMethod"), "Algorithm"); algorithm != "" && algorithm != aes128GCM {
		return nil, unsupported(ErrCannotDecrypt, algorithm)
	}
	if err := k.checkName(keyName(data)); err != nil {
		return nil, err
	}
	value, err := decode(text(xmldoc.Child(xmldoc.Child(data, encryptionNamespace, "CipherData"), encryptionNamespace, "CipherValue")))
	if err != nil {
		return nil, fmt.Errorf("%w: CipherValue is not base64", ErrCannotDecrypt)
	}
	split := min(ivSize, len(value))
	return k.unseal(value[:split], value[split:])
}

func (k Key) decryptURI(uri string) ([]byte, error) {
	user, _, _ := strings.Cut(strings.TrimSpace(uri)[len("sip:"):], "@")
	if unescaped, err := url.PathUnescape(user); err == nil {
		user = unescaped
	}
	fields := strings.Split(user, ";")
	params := map[string]string{}
	for _, field := range fields[1:] {
		name, value, _ := strings.Cut(field, "=")
		params[strings.ToLower(name)] = value
	}
	if algorithm := params["alg"]; algorithm != "" && !strings.EqualFold(algorithm, uriAlgorithm) {
		return nil, unsupported(ErrCannotDecrypt, algorithm)
	}
	if err := k.checkName(params["key-id"]); err != nil {
		return nil, err
	}
	sealed, sealedErr := decode(fields[0])
	iv, ivErr := decode(params["iv"])
	if sealedErr != nil || ivErr != nil {
		return nil, fmt.Errorf("%w: the ciphertext or its iv is not base64", ErrCannotDecrypt)
	}
	return k.unseal(iv, sealed)
}
