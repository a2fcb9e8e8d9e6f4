// Package xmlprotect encrypts and signs the XML parts of a SIP body with a CSK (TS 24.379 6.6, TS 33.180 9.3).
// No function changes the parts that it is given.
package xmlprotect

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// The reasons why parts cannot be opened, for errors.Is.
var (
	ErrBadSignature  = errors.New("bad signature")
	ErrUnsigned      = errors.New("unsigned part")
	ErrCannotDecrypt = errors.New("cannot decrypt")
	ErrUnknownKey    = errors.New("unknown key ID")
	// ErrUnsupported comes with ErrBadSignature or ErrCannotDecrypt when the sender chose an algorithm
	// that this package lacks, so that its protection may well be sound.
	ErrUnsupported = errors.New("unsupported algorithm")
)

// Node names an element's content, or an attribute.
type Node struct {
	// MediaType is that of the part, in lower case and without parameters.
	MediaType string
	// Name is a local name, as in "mcptt-access-token" or "entry/@uri".
	Name string
}

// Opened is a body in clear, and how it was protected.
type Opened struct {
	Parts []sipmsg.Part
	// Encrypted lists what was decrypted.
	Encrypted []Node
	// Clear lists what Encrypt would have hidden, but came in clear.
	Clear []Node
}

// Protect encrypts, then signs.
func (k Key) Protect(parts []sipmsg.Part) ([]sipmsg.Part, error) {
	encrypted, err := k.Encrypt(parts)
	if err != nil {
		return nil, err
	}
	return k.Sign(encrypted), nil
}

// IsSigned reports whether there is a signature part.
func IsSigned(parts []sipmsg.Part) bool { return slices.ContainsFunc(parts, isSignature) }

// IsEncrypted reports whether a part holds anything that Decrypt needs a key for.
func IsEncrypted(parts []sipmsg.Part) bool {
	return slices.ContainsFunc(parts, func(part sipmsg.Part) bool {
		doc := parseXML(part)
		return doc != nil && holdsCiphertext(doc.Root())
	})
}

func mediaType(part sipmsg.Part) string {
	name, _, _ := strings.Cut(part.ContentType, ";")
	return strings.ToLower(strings.TrimSpace(name))
}

func isSignature(part sipmsg.Part) bool { return mediaType(part) == SignatureMediaType }

// isXML leaves out the signature part, which is neither signed nor encrypted.
func isXML(part sipmsg.Part) bool {
	name := mediaType(part)
	return !isSignature(part) && (strings.HasSuffix(name, "+xml") || strings.HasSuffix(name, "/xml"))
}

// parseXML returns nil for a part that is not XML, or not well-formed: the reader of that part will say so.
func parseXML(part sipmsg.Part) *xmldoc.Document {
	if !isXML(part) {
		return nil
	}
	doc, err := xmldoc.Parse(part.Body)
	if err != nil {
		return nil
	}
	return doc
}

func withoutSignatures(parts []sipmsg.Part) []sipmsg.Part {
	return slices.DeleteFunc(slices.Clone(parts), isSignature)
}

// text takes nil, as xmldoc.Child may return it.
func text(e *etree.Element) string {
	if e == nil {
		return ""
	}
	return xmldoc.Text(e)
}

func unsupported(kind error, algorithm string) error {
	return fmt.Errorf("%w: %w %.100q", kind, ErrUnsupported, algorithm)
}
