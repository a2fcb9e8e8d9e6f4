package gmop

import (
	"errors"
	"fmt"
	"slices"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

const (
	temporaryID      = "temporary-MCPTT-group-ID"
	requestor        = "temporary-MCPTT-group-requestor"
	constituents     = "constituent-MCPTT-group-IDs"
	constituent      = "constituent-MCPTT-group-ID"
	protectMedia     = "protect-media"
	protectFloor     = "protect-floor-control-signalling"
	requireMulticast = "require-multicast-floor-control-signalling"
)

// Regrouped is what an <on-network-regrouped> says of a temporary group.
type Regrouped struct {
	TemporaryID, Requestor string
	Constituents           []string
	// The keys that calls in the temporary group need.
	ProtectMedia, ProtectFloorControl, RequireMulticast bool
}

// Bytes writes the <on-network-regrouped>, which declares its namespace.
func (r Regrouped) Bytes() []byte {
	el := etree.NewElement("mcpttgi:on-network-regrouped")
	el.CreateAttr("xmlns:mcpttgi", groupInfoNamespace)
	el.CreateAttr(temporaryID, r.TemporaryID)
	el.CreateAttr(requestor, r.Requestor)
	list := el.CreateElement("mcpttgi:" + constituents)
	for _, id := range r.Constituents {
		list.CreateElement("mcpttgi:" + constituent).SetText(id)
	}
	el.CreateElement("mcpttgi:" + protectMedia).SetText(fmt.Sprint(r.ProtectMedia))
	el.CreateElement("mcpttgi:" + protectFloor).SetText(fmt.Sprint(r.ProtectFloorControl))
	if r.RequireMulticast {
		el.CreateElement("mcpttgi:" + requireMulticast) // Today's schema gives it no content.
	}
	return write(el)
}

// ParseTemporary reads the document of a temporary group. Any other document is an error.
func ParseTemporary(document []byte) (Regrouped, error) {
	doc, err := xmldoc.Parse(document)
	if err != nil {
		return Regrouped{}, err
	}
	return readTemporary(doc.Root())
}

func readTemporary(group *etree.Element) (Regrouped, error) {
	service, err := descend(group, listServiceNamespace, "list-service")
	if err != nil {
		return Regrouped{}, err
	}
	temporary, err := descend(service, groupInfoNamespace, "on-network-temporary")
	if err != nil {
		return Regrouped{}, err
	}
	r := Regrouped{TemporaryID: service.SelectAttrValue("uri", "")}
	err = errors.Join(r.readConstituents(temporary), r.readKeys(service))
	return r, err
}

func readRegrouped(el *etree.Element) (Regrouped, error) {
	r := Regrouped{TemporaryID: el.SelectAttrValue(temporaryID, ""), Requestor: el.SelectAttrValue(requestor, "")}
	if r.TemporaryID == "" || r.Requestor == "" {
		return Regrouped{}, fmt.Errorf("<%s> needs both %s and %s", el.Tag, temporaryID, requestor)
	}
	// Table A.2.3-3 has the keys beside the element, and table A.2.3-7 inside it.
	err := errors.Join(r.readConstituents(el), r.readKeys(el.Parent()), r.readKeys(el))
	return r, err
}

func (r *Regrouped) readConstituents(parent *etree.Element) error {
	list, err := descend(parent, groupInfoNamespace, constituents)
	if err != nil {
		return err
	}
	for _, el := range xmldoc.Children(list, groupInfoNamespace, constituent) {
		r.Constituents = append(r.Constituents, xmldoc.Text(el))
	}
	return nil
}

// readKeys takes the elements in the schema's namespace, or in the one that the annex leaves them in.
func (r *Regrouped) readKeys(parent *etree.Element) error {
	for _, key := range []struct {
		name  string
		value *bool
	}{{protectMedia, &r.ProtectMedia}, {protectFloor, &r.ProtectFloorControl}, {requireMulticast, &r.RequireMulticast}} {
		for _, el := range slices.Concat(xmldoc.Children(parent, listServiceNamespace, key.name), xmldoc.Children(parent, groupInfoNamespace, key.name)) {
			switch text := xmldoc.Text(el); {
			case text == "true", text == "1", text == "" && key.name == requireMulticast:
				*key.value = true
			case text == "false", text == "0":
				*key.value = false
			default:
				return fmt.Errorf("<%s> holds %q, which is no boolean", key.name, text)
			}
		}
	}
	return nil
}
