package usage

import (
	"fmt"
	"strings"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// constrainUserProfile applies those rules of TS 24.484 8.3.2.6 that need no other document.
func constrainUserProfile(v *validation) {
	constrainProfileOwner(v)
	for _, n := range v.nodes {
		switch n.Tag {
		case "Priority", "RelativePresentationPriority":
			v.requireRange(provisional("priority-range", "Priority value out of range"), n.Element, 0, 255)
		case "DiscoveryGroupID":
			v.requireOctets(provisional("discovery-group-id", "Invalid Discovery Group ID"), n.Element, 3)
		case "User-Info-ID":
			v.requireOctets(provisional("user-info-id", "Invalid User Info ID"), n.Element, 6)
		}
	}
}

// constrainProfileOwner applies the rule that 8.3.2.6, 9.3.2.6 and 10.3.2.6 share.
func constrainProfileOwner(v *validation) {
	root := v.doc.Root()
	if owner, present := plainAttribute(root, "XUI-URI"); present && v.XUI != "" && foldURI(owner) != foldURI(v.XUI) {
		v.breach(provisional("xui", "Wrong User Profile URI"), root, "@XUI-URI", "XUI-URI is %.80q, but the document belongs to %.80q", owner, v.XUI)
	}
}

func provisional(name, phrase string) rule { return rule{name, phrase, true} }

func (v *validation) requireOctets(r rule, e *etree.Element, octets int) {
	if value := xmldoc.Text(e); len(value) != 2*octets || !hexPattern().MatchString(value) {
		v.badValue(r, e, fmt.Sprintf("%d octets in hexadecimal", octets))
	}
}

// foldURI lowers the scheme and the host, whose case does not count (RFC 3261 19.1.4).
func foldURI(uri string) string {
	scheme, rest, _ := strings.Cut(uri, ":")
	at := strings.LastIndexByte(rest, '@') + 1
	return strings.ToLower(scheme) + ":" + rest[:at] + strings.ToLower(rest[at:])
}

// dataProfileParts is the one rule of a provisional usage that we have from the specification itself.
func dataProfileParts() rule { return rule{name: "required"} }

// constrainDataProfile adds what TS 24.484 10.3 requires and its schema leaves open.
func constrainDataProfile(v *validation) {
	constrainProfileOwner(v)
	required, root := dataProfileParts(), v.doc.Root()
	need := func(parent *etree.Element, name string) []*etree.Element {
		found := v.children(parent, name)
		if len(found) == 0 {
			v.breach(required, parent, "", "<%s> has no <%s>", parent.Tag, name)
		}
		return found
	}
	need(root, "Status")
	for _, common := range need(root, "Common") {
		need(common, "UserAlias")
		if _, has := plainAttribute(common, "index"); !has {
			v.breach(required, common, "", "<Common> has no index")
		}
	}
}
