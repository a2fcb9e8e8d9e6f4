package target

import (
	"strings"
	"testing"
)

func TestASlipIsRefusedWithItsLineAndCause(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ text, want string }{
		{people + "organisations: org1, org2", "write organisations: [org1, org2]"},
		{people + "organisations: org1 org2", "holds a space"},
		{people + "organisations: \u043erg1", "cyrillic small letter o"},
		{withSIP + "identities: {organisations: 'Fire Brigade'}", "holds a space"},
		{people + "organisations: {id: a, domain: 'https://example.com'}", "no host name"},
		{people + "organisations: {id: 'org{N}'}", "unknown placeholder {N}"},
		{people + "users: sip:a@h, sip:b@h", "write users: [sip:a@h, sip:b@h]"},
		{people + "users: {id: 'sip:u{n}@h', count: 2, ue: 'ue{m}'}", "unknown placeholder {m}"},
		{people + "users: {id: 'sip:u{n}@h', count: 2, sip_uri: 'sip:p{n@h'}", "no partner"},
		{people + "server: sip:mcptt–server@example.com", "– (U+2013, en dash)"},
		{people + `server: "sip:a\u200b@h"`, "invisible character (U+200B)"},
		{people + "server: sip:\uff41@h", "fullwidth"},
		{people + "server: sip:josé@h", "write %C3%A9"},
		{people + "server: mcptt.example.com:5060", "in place of sip:"},
		{people + "server: spi:a@h", "in place of sip:"},
		{people + "server: mcptt@example.com", "is not a URI such as sip:"},
		{people + "admin: sip://a@h", "has //"},
		{people + "admin: sip:sip:a@h", "scheme twice"},
		{people + "admin: sip:@h", "no name"},
		{people + "admin: sip:a@example..com", "no host name"},
		{people + "admin: 'sip:a@h '", "a space"},
		{people + "admin: sip:{n}@h", "unknown placeholder {n}"},
		{upToRoot + "https://h/xcap root", "holds a space"},
		{upToRoot + "https://https://h/xcap", "scheme twice"},
		{upToRoot + "https://h/{organisation}", "unknown placeholder"},
		{withSIP + "  psi: sip:cms—1@h", "em dash"},
		{profile + `path: a\users\b`, `the character \`},
		{profile + "path: a//b", "empty segment"},
		{profile + "path: a/100%/b", "%25"},
		{profile + "media_type: xml", "takes a media type"},
		{profile + "media_type: a/b, c/d", "takes a media type"},
		{profile + "read: admin, server", "[admin, server]"},
		{minimal + "tls: {server_name: 'h:443'}", "no host name"},
		{minimal + "tokens: {scope: 'a,b'}", "comma"},
		{minimal + "tokens: {audience: a–b}", "en dash"},
		{minimal + "tokens: {default: {env: $TOKEN}}", "the character $"},
		{minimal + "tokens: {default: {command: [lab, '{user}']}}", "unknown placeholder {user}"},
		{minimal + "core: {aka: {private_id: '{user}@ims'}}", "unknown placeholder {user}"},
		{minimal + "core: {servers: {route: 'scscf.example.com:6060'}}", "in place of sip:"},
		{minimal + "core: {servers: {address: 'udp:s–cscf:6060'}}", "en dash"},
		{minimal + "protection: {servers: {cms: 'sip:c'}, kms_keyprov_files: 'a.xml, b.xml'}", "[a.xml, b.xml]"},
		{minimal + "product:\n  name: CMS: the next one", "quote the text"},
	} {
		line := "lab/t.yaml:" + string(rune('1'+strings.Count(c.text, "\n"))) + ": "
		if _, err := parseText(c.text); err == nil || !strings.HasPrefix(err.Error(), line) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %s%s", c.text, err, line, c.want)
		}
	}
}

func TestUnusualButSoundValuesAreTaken(t *testing.T) {
	t.Parallel()
	for _, text := range []string{
		people + "users: ['sip:+4930;x=1,2@[::1]:5060;user=phone', 'tel:+4930', 'sips:jos%C3%A9@a_b.example.']",
		people + "organisations: [Zürich, Пожарные, 消防, 'Fire Brigade']",
		people + "users: {id: 'sip:{n}@h', count: 2, ue: 'urn:uuid:0-{n}'}",
		minimal + "product: {name: Acme – CMS}\ntokens: {default: {command: [awk, '{print}']}}",
	} {
		if _, err := parseText(text); err != nil {
			t.Errorf("%q: %v", text, err)
		}
	}
	target, err := parseText(profile + "media_type: application/x+xml ; charset=utf-8")
	if err != nil || target.Server("cms").Usage("mcptt-user-profile").MediaType != "application/x+xml" {
		t.Errorf("a media type with a parameter: %v", err)
	}
}
