package target

import (
	"cmp"
	"mime"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
)

// GMSKeys describe a group management server.
type GMSKeys struct {
	ServerKeys    `key:",inline"`
	GroupID       string `key:"group_id" doc:"The ID of a group that a run creates, such as sip:{unique}@example.com. Without it, no group is created and the scenarios that need one are skipped."`
	GMOPMediaType string `key:"gmop_media_type" doc:"The media type of the GMOP documents that are sent. The default is application/vnd.3gpp.GMOP+xml."`
}

// GMOPMediaType is the type under which GMOP documents are sent.
func (t *Target) GMOPMediaType() string {
	return cmp.Or(cmp.Or(t.GMS, &GMSKeys{}).GMOPMediaType, "application/vnd.3gpp.GMOP+xml")
}

func (t *Target) loadGMS() error {
	keys := t.GMS
	keys.Pos = t.Where("gms")
	if keys.GroupID != "" {
		pos := t.Where("gms", "group_id")
		if err := checkTemplate(pos, keys.GroupID, "unique"); err != nil {
			return err
		}
		if _, err := sipmsg.ParseURI(placeholder.ReplaceAllString(keys.GroupID, "x")); err != nil || !strings.Contains(keys.GroupID, unique) {
			return pos.Errorf("group_id takes a SIP URI with {unique}, such as sip:{unique}@example.com, not %q", keys.GroupID)
		}
	}
	if kind, _, err := mime.ParseMediaType(t.GMOPMediaType()); err != nil || !strings.Contains(kind, "/") {
		return t.Where("gms", "gmop_media_type").Errorf("gmop_media_type takes a media type such as application/g.3gpp.GMOP+xml, not %q", keys.GMOPMediaType)
	}
	return t.loadServer("gms", &keys.ServerKeys, keys.GroupID, []string{"mcptt-group"})
}
