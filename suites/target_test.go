package suites

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	. "github.com/onsi/gomega"
)

// withCMS is a target of four lines.
const withCMS = "format: 1\ncms:\n  xcap_root: http://127.0.0.1:1/xcap\n  sip: udp:127.0.0.1:1\n"

// wantMistake wants a target refused, with its file, a line and a cause.
func wantMistake(t *testing.T, text string, line int, cause string) {
	t.Helper()
	g, file := NewWithT(t), filepath.Join(t.TempDir(), "target.yaml")
	g.Expect(os.WriteFile(file, []byte(text+"\n"), 0o600)).To(Succeed())
	_, err := LoadTarget(file)
	g.Expect(err).To(MatchError(And(ContainSubstring("%s:%d", file, line), ContainSubstring(cause))), text)
}

func TestBadCoreSection(t *testing.T) {
	t.Parallel()
	for core, cause := range map[string]string{
		"mode: external":                                                     "needs an address",
		"mode: external, address: core":                                      "must begin with udp:",
		"register: true":                                                     "set mode: external",
		"advertise: 'udp:a.example:5060'":                                    "advertise takes host or host:port",
		"aka: {op: a}":                                                       "either k or k_env",
		"aka: {k: a, op: a, opc_env: A}":                                     "one of op, op_env, opc and opc_env",
		"aka: {k: 00112233, op_env: A}":                                      "k takes 32 hexadecimal digits",
		"aka: {k: 00000000000000000000000000000000, opc: x}":                 "opc takes 32 hexadecimal digits",
		"mode: external, address: 'udp:h:1', aka: {k_env: K, op_env: A}":     "set core.register",
		"servers: {address: 'udp:h:1'}":                                      "set mode: external",
		"mode: external, address: 'udp:h:1', servers: {address: h}":          "must begin with udp:",
		"mode: external, address: 'udp:h:1', servers: {route: 'sip:h;orig'}": "one SIP URI with lr",
		"digest: {username: a}":                                              "either password or password_env",
	} {
		wantMistake(t, withCMS+"core: {"+core+"}", 5, cause)
	}
}

func TestMistakesInHooksNameTheirLine(t *testing.T) {
	t.Parallel()
	for hooks, cause := range map[string]string{
		`{change: [x, "{usr}"]}`:                 "unknown placeholder {usr}",
		`{change: [bash, -ec, "edit {user}"]}`:   "MCXSPEC_USER",
		`{change: "./edit now"}`:                 "[./edit, now]",
		`{change: {command: [x], prompt: true}}`: "either a command or prompt",
		`{set_up: [x, "{user}"]}`:                "no value here",
	} {
		wantMistake(t, withCMS+"hooks: "+hooks, 5, cause)
	}
}

func TestAGMSSectionIsChecked(t *testing.T) {
	t.Parallel()
	for keys, cause := range map[string]string{
		`group_id: "sip:fixed@example.com"`:                   "with {unique}",
		`group_id: "sip:{uniq}@example.com"`:                  "unknown placeholder",
		`gmop_media_type: gmop`:                               "takes a media type",
		`usages: {mcptt-group: {provisioned: true}}`:          "cannot be provisioned",
		`usages: {mcptt-group: {deletable: false}}`:           "must be deletable",
		`usages: {mcptt-group: {path: "a/users/{user}/one"}}`: "path needs {unique}",
	} {
		wantMistake(t, "format: 1\ngms:\n  xcap_root: https://gms.example.com\n  "+keys, 4, cause)
	}
}

func TestBadTokenSourcesAreFoundBeforeAnyTest(t *testing.T) {
	t.Parallel()
	const users = "identities: {users: [{id: 'sip:u{n}@example.com', count: 2, token: %s}]}"
	for line, message := range map[string]string{
		fmt.Sprintf(users, "{env: 'UNSET_{name}_{n}'}"):                                "UNSET_u1_1 is not set",
		fmt.Sprintf(users, "{static: a, expired: {env: UNSET}}"):                       "UNSET is not set",
		fmt.Sprintf(users, "{static: a, command: b}"):                                  "only one of",
		fmt.Sprintf(users, "{}"):                                                       "this token is empty",
		fmt.Sprintf(users, "{oidc: {password_env: UNSET}}"):                            "needs tokens.oidc",
		"identities: {server: {id: 'sip:s@example.com', token: a}}":                    "sends no token",
		"tokens: {oidc: {token_endpoint: 'http://localhost/t'}}":                       "give issuer",
		"tokens: {oidc: {issuer: idms.example.com}}":                                   "no http or https URL",
		"tokens: {oidc: {issuer: 'http://a'}, default: {oidc: {password_env: UNSET}}}": "the password of sip:user1",
		"tls: {key: x}":         "needs its certificate",
		"tls: {certificate: x}": "cannot be used",
	} {
		wantMistake(t, withCMS+line, 5, message)
	}
}
