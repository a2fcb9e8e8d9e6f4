package cms

import (
	"fmt"
	"strconv"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// Amend stores a provisioned document anew, outside XCAP, with a marker or as it first was.
func (c *CMS) Amend(path, marker string) error {
	doc, _ := xcap.ParseSelector(path)
	body := c.Provision(doc)
	if body == nil || doc.AUID == CapabilitiesAUID {
		return fmt.Errorf("no document is provisioned at %q", path)
	}
	if marker != "" {
		if n, err := strconv.Atoi(marker); err != nil || n < 1 || n > 99 {
			return fmt.Errorf("a marker is a number from 1 to 99, not %q", marker)
		}
		parsed, err := xmldoc.Parse(body)
		if err != nil {
			return err
		}
		if err := parsed.Set(c.shelves[doc.AUID].Base, c.shelves[doc.AUID].Marker, marker); err != nil {
			return err
		}
		body = parsed.Bytes()
	}
	for {
		if _, stored := c.store.Swap(doc, c.store.Get(doc), body); stored {
			return nil
		}
	}
}
