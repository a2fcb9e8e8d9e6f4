package xmlprotect

import (
	"fmt"
	"slices"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/resourcelist"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// EncryptLists hides the whole content of each <list> of a resource list. Unlike an encrypted uri
// attribute, that gives the <EncryptedData> for which TS 24.484 6.3.13.3.2.2 b has a server look.
func (k Key) EncryptLists(parts []sipmsg.Part) ([]sipmsg.Part, error) {
	parts = slices.Clone(parts)
	for i, part := range parts {
		if mediaType(part) != resourcelist.MediaType {
			continue
		}
		doc, err := xmldoc.Parse(part.Body)
		if err != nil {
			return nil, fmt.Errorf("cannot encrypt the resource list: %w", err)
		}
		for _, list := range xmldoc.Children(doc.Root(), doc.Root().NamespaceURI(), "list") {
			k.encryptContent(list)
		}
		parts[i].Body = doc.Bytes()
	}
	return parts, nil
}
