// Package gmop reads and writes the group management operation documents of TS 24.481 7.3.
package gmop

import (
	"errors"
	"fmt"
	"mime"
	"strings"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// The media type of a GMOP document today, and in early texts.
const (
	MediaType      = "application/vnd.3gpp.GMOP+xml"
	EarlyMediaType = "application/g.3gpp.GMOP+xml"
)

const (
	namespace            = "urn:3gpp:ns:mcpttGMOP:1.0"
	groupInfoNamespace   = "urn:3gpp:ns:mcpttGroupInfo:1.0"
	listServiceNamespace = "urn:oma:xml:poc:list-service"
)

// IsMediaType reports whether a Content-Type names either media type.
func IsMediaType(contentType string) bool {
	name, _, err := mime.ParseMediaType(contentType)
	return err == nil && (strings.EqualFold(name, MediaType) || strings.EqualFold(name, EarlyMediaType))
}

// Operation is the name of the element that says what a request asks for.
type Operation string

// The operations of regrouping.
const (
	Creation     Operation = "group-regroup-creation"
	Check        Operation = "group-regroup-check"
	Notification Operation = "group-regroup-notification"
)

// Request is a GMOP document that asks for an operation.
type Request struct {
	Operation Operation
	// Regrouped describes the temporary group. A Creation names no requestor.
	Regrouped Regrouped
	// Content is the <group> of a Creation, or else the <on-network-regrouped> as it was sent.
	// It declares the namespaces that it uses. Only a Creation needs it in order to be written.
	Content []byte
}

// ParseRequest reads a request for one of the three operations.
func ParseRequest(data []byte) (Request, error) {
	operation, err := open(data)
	if err != nil {
		return Request{}, err
	}
	request := Request{Operation: Operation(operation.Tag)}
	var content *etree.Element
	switch request.Operation {
	case Creation:
		if content, err = descend(operation, listServiceNamespace, "group"); err == nil {
			request.Regrouped, err = readTemporary(content)
		}
	case Check, Notification:
		if content, err = descend(operation, groupInfoNamespace, "on-network-regrouped"); err == nil {
			request.Regrouped, err = readRegrouped(content)
		}
	default:
		err = fmt.Errorf("<%s> is no operation of regrouping", operation.Tag)
	}
	if err != nil {
		return Request{}, err
	}
	request.Content = xmldoc.Form{Exclusive: true, Comments: true}.Canonical(content)
	return request, nil
}

// Bytes writes the request.
func (r Request) Bytes() []byte {
	content := r.Content
	if content == nil {
		content = r.Regrouped.Bytes()
	}
	return envelope("request", string(r.Operation), content)
}

// CreationResponse is the body of the 200 to a Creation.
type CreationResponse struct {
	// ETag is that of the temporary group's document.
	ETag string
}

// Bytes writes the response.
func (r CreationResponse) Bytes() []byte {
	etag := etree.NewElement("gmop:temporary-group-document-ETag")
	etag.SetText(r.ETag)
	return envelope("response", "group-regroup-creation-response", write(etag))
}

// open returns the GMOP element that a request holds.
func open(data []byte) (*etree.Element, error) {
	root, err := xmldoc.ParseRoot(data, "document", namespace)
	if err != nil {
		return nil, err
	}
	holder, err := descend(root, namespace, "request")
	if err != nil {
		return nil, err
	}
	for _, el := range holder.ChildElements() {
		if el.NamespaceURI() == namespace {
			return el, nil
		}
	}
	return nil, errors.New("<request> names no operation")
}

func envelope(kind, operation string, content []byte) []byte {
	return fmt.Appendf(nil, `<?xml version="1.0" encoding="UTF-8"?>
<gmop:document xmlns:gmop=%[1]q>
  <gmop:%[2]s>
    <gmop:%[3]s>
      %[4]s
    </gmop:%[3]s>
  </gmop:%[2]s>
</gmop:document>
`, namespace, kind, operation, content)
}

// descend follows a path of elements of one namespace.
func descend(parent *etree.Element, space string, path ...string) (*etree.Element, error) {
	for _, name := range path {
		found := xmldoc.Children(parent, space, name)
		if len(found) != 1 {
			return nil, fmt.Errorf("<%s> has %d <%s> in namespace %q, not one", parent.Tag, len(found), name, space)
		}
		parent = found[0]
	}
	return parent, nil
}

func write(el *etree.Element) []byte {
	doc := etree.NewDocumentWithRoot(el)
	doc.WriteSettings.CanonicalText = true
	data, _ := doc.WriteToBytes() // Writing to memory cannot fail.
	return data
}
