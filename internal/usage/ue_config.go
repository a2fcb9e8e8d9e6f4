package usage

import "math"

var schemePattern = lazyPattern(`^[A-Za-z][A-Za-z0-9+.-]*:\S+$`)

// constrainUEConfig applies TS 24.484 8.2.2.6.
func constrainUEConfig(v *validation) {
	for _, n := range v.nodes {
		switch n.Tag {
		case "Max-Simul-Call-N10":
			v.requireRange(provisional("n10-range", ""), n.Element, 1, 4)
		case "Max-Simul-Call-N4", "Max-Simul-Trans-N5":
			v.requireRange(provisional("n4-n5-range", ""), n.Element, 1, math.MaxInt64)
		case "group-priority-hierarchy":
			v.requireRange(provisional("hierarchy-range", ""), n.Element, 0, 7)
		}
	}
}

// constrainUEInitConfig applies those rules of TS 24.484 7.2.2.6 that need no other document.
func constrainUEInitConfig(v *validation) {
	for _, n := range v.nodes {
		switch n.Tag {
		case "Default-user-profile":
			if id, present := plainAttribute(n.Element, "User-ID"); present && !(schemePattern().MatchString(id) && uriPattern().MatchString(id)) {
				v.breach(provisional("user-id-syntax", "syntactically incorrect User ID URI"), n.Element, "@User-ID", "User-ID %.80q is no URI", id)
			}
		case "tls-tunnel-auth-method":
			mutual := v.childText(n.Element, "mutual-authentication")
			hasCertificate, hasKey := len(v.children(n.Element, "x509")) > 0, len(v.children(n.Element, "key")) > 0
			if (mutual == "true" || mutual == "1") && hasCertificate == hasKey {
				v.breach(provisional("mutual-authentication", ""), n.Element, "", "mutual authentication needs exactly one of <x509> and <key>")
			}
		}
	}
}
