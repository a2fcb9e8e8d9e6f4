package target

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

const (
	upToRoot = "format: 1\ncms:\n  xcap_root: "
	minimal  = upToRoot + "https://cms.example.com/xcap/\n"
	withSIP  = minimal + "  sip: udp:cms.example.com:5060\n"
	profile  = minimal + "  usages:\n    mcptt-user-profile:\n      "
	people   = minimal + "identities:\n  "
)

func parseText(text string) (*Target, error) {
	return Parse("lab/t.yaml", []byte(text))
}

func TestErrorsNameFileLineAndCause(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ text, want string }{
		{"", "1: the file is empty"},
		{"- a", "1: the document takes a map"},
		{"cms: {}", `1: the key "format" is missing`},
		{"novelty: 1\nformat: 99", "2: format 99 is newer"},
		{"format: 1", "1: the target names no server"},
		{"format: 1\ncms:\n  sip: udp:h:1", `2: the key "xcap_root" is missing`},
		{upToRoot + "cms.example.com/xcap", "3: xcap_root takes a URI"},
		{upToRoot + "https://me:secret@h/", "3: xcap_root takes a URI"},
		{upToRoot + "https://h/xcap?", "3: xcap_root takes a URI"},
		{upToRoot + "https://h:80800/", "3: the port 80800"},
		{minimal + "  xcap-root: x", `4: unknown key "xcap-root"; did you mean "xcap_root"?`},
		{minimal + "  sip: sctp:h:5060", "4: "},
		{withSIP + "  psi: cms.example.com", "5: psi takes a SIP URI"},
		{withSIP + "  psi: sip:{organization}@h", `5: unknown placeholder {organization}; did you mean "organisation"?`},
		{minimal + "  usages:\n    mcptt-user-profil:", `5: unknown application usage "mcptt-user-profil"; did you mean "mcptt-user-profile"?`},
		{profile + "path: https://h/a/b", "6: path is relative"},
		{profile + "path: a/{usr}/b", "6: unknown placeholder {usr}"},
		{profile + "path: a/{user/b", "6: a brace"},
		{profile + "write: root", `6: write cannot be "root"`},
		{profile + "provisioned: false", "6: documents that are not provisioned"},
		{profile + "deletable: false\n      write: admin", "6: documents that are created must be deleted"},
		{minimal + "edition: 17", `4: edition cannot be "17"`},
		{minimal + "parallel: 0", "4: parallel"},
		{minimal + "timeouts: {quiet: 0s}", "4: quiet takes a time"},
		{minimal + "core: {listen: 5060}", "4: listen takes host:port"},
		{minimal + "tls: {ca: x}", "4: this holds no certificate"},
		{minimal + "tls: {ca: x, ca_file: y}", "4: give ca or ca_file, not both"},
		{minimal + "tls: {ca_file: ca.pem}", "4: open " + filepath.Join("lab", "ca.pem")},
		{minimal + "tokens: {key: x}", "4: "},
		{people + "users: sip:a@h", "5: name at least two users"},
		{people + "users:\n  - sip:a@h\n  - bob", `7: "bob" is not a URI`},
		{people + "admin: sip:a@h\n  users: [sip:a@h, sip:b@h]", "6: sip:a@h plays two actors"},
		{people + "users: {id: sip:a@h, count: 2}", "5: with count, the id needs {n}"},
		{people + "users: sip:a{n}@h", "5: with {n} in the id, give a count"},
		{people + "users: {id: 'sip:{n}@h', count: 1000001}", "5: count can be at most"},
		{people + "users: [{id: 'sip:{n}@h', count: 600000}, {id: 'sip:{n}@i', count: 600000}]", "5: count can be at most 1000000, in all"},
		{people + "users: {id: 'sip:{n}" + strings.Repeat("x", 9000) + "@h', count: 100000}", "5: the users and organisations expand to more than"},
		{people + "users: {id: 'sip:{n}@h', count: 2, organisation: x}", `5: the organisation "x" is not among`},
		{people + "organisations:\n  - fire\n  - fire", `7: the organisation "fire" is named twice`},
	} {
		if _, err := parseText(c.text); err == nil || !strings.HasPrefix(err.Error(), "lab/t.yaml:"+c.want) {
			t.Errorf("%q: got %v, want %s", c.text, err, c.want)
		}
	}
}

func TestDefaultsAndOverrides(t *testing.T) {
	t.Parallel()
	access := func(t *Target) []any {
		u := t.Server("cms").Usage("mcptt-user-profile")
		return []any{u.Writers, u.Provisioned}
	}
	signalling := func(t *Target) []any {
		uri, _, stated := t.Server("cms").RequestURI("proxy")
		return []any{t.Server("cms").SIPTransports, uri, stated}
	}
	checks := func(t *Target) []any {
		return []any{t.Server("cms").Checks("http"), t.Server("cms").Checks("subscribe")}
	}
	cast := func(t *Target) []any {
		c := t.Pool.Cast(t.Pool.Size() - 1)
		return []any{c.User.ID, c.OtherUser.ID, c.Organisation.ID, c.Organisation.Domain, c.User.Stated()}
	}
	for _, c := range []struct {
		text string
		read func(*Target) []any
		want string
	}{
		{minimal, func(t *Target) []any { return []any{t.Edition, t.EditionStated, t.Parallel, t.Core.Mode, t.BackupDir} },
			"[18.1.0+cr0252 false 8 simulated lab/t.yaml.backups]"},
		{minimal, func(t *Target) []any { return []any{t.Server("cms").Root, t.Server("cms").Address == nil} }, "[https://cms.example.com/xcap true]"},
		{minimal + "timeouts: {http: 2s}", func(t *Target) []any {
			w := t.Timeouts
			return []any{w.Connect, w.HTTP, w.SIP, w.Notify, w.Quiet, w.Settle}
		}, "[3s 2s 16s 15s 7s 2s]"},
		{minimal + "backup_dir: kept", func(t *Target) []any { return []any{filepath.ToSlash(t.BackupDir)} }, "[lab/kept]"},
		{minimal, access, "[[] true]"},
		{profile + "write: admin", access, "[[admin] false]"},
		{profile + "write: admin\n      provisioned: true", access, "[[admin] true]"},
		{profile + "path: /x/{user}/{ue}", func(t *Target) []any {
			u := t.Server("cms").Usage("mcptt-user-profile")
			return []any{len(t.Server("cms").Declared), u.AUID, u.PathFor(Identity{ID: "sip:a/b@h", UE: "u"}, Organisation{})}
		}, "[1 x x/sip:a%2Fb@h/u]"},
		{withSIP, signalling, "[[udp tcp] sip:subscription-proxy@cms.example.com false]"},
		{minimal + "  sip: tls:[::1]:5061", signalling, "[[tls] sip:subscription-proxy@[::1] false]"},
		{withSIP + "  proxy_psi: sip:p@h\n  sip_transports: udp", signalling, "[[udp] sip:p@h true]"},
		{minimal, checks, "[true true]"},
		{minimal + "  authorization: {http: false}", checks, "[false true]"},
		{minimal, cast, "[sip:user2@example.com sip:user1@example.com org1 example.com false]"},
		{people + "users: {id: 'sip:{n}@h', count: 3, organisation: o2}\n  organisations: {id: 'o{n}', count: 2}", cast, "[sip:3@h sip:1@h o2 h true]"},
	} {
		if target, err := parseText(c.text); err != nil {
			t.Errorf("%q: %v", c.text, err)
		} else if got := fmt.Sprint(c.read(target)); got != c.want {
			t.Errorf("%q: got %s, want %s", c.text, got, c.want)
		}
	}
}

func TestAllows(t *testing.T) {
	t.Parallel()
	for who, want := range map[string]string{
		"anyone": "user other-user admin server anonymous", "users": "user other-user", "owner": "other-user", "admin": "admin", "server": "server",
	} {
		var allowed []string
		for _, actor := range []string{"user", "other-user", "admin", "server", "anonymous"} {
			if Allows([]string{who}, actor, "other-user") {
				allowed = append(allowed, actor)
			}
		}
		if got := strings.Join(allowed, " "); got != want {
			t.Errorf("%s allows %s, want %s", who, got, want)
		}
	}
}
