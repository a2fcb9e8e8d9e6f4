package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/simulators/idms"
	"github.com/mcxspec/mcxspec/simulators/reference"
)

// tokenScenarios has one scenario for each kind of token, named after it.
func tokenScenarios(t *testing.T) string {
	var all []string
	for kind, status := range map[string]string{"valid": "200", "forged": "[401, 403]", "unsigned": "[401, 403]", "expired": "[401, 403]", "wrong-scope": "[401, 403]"} {
		all = append(all, fmt.Sprintf(`id: cms/token/%[1]s
title: A %[1]s token
labels: [cms]
document: mcptt-user-profile
steps:
  - {user: get, control: {status: 200}}
  - {user: get, token: %[1]s, expect: [{requirement: 24.484/6.2.4.1/http-token, status: %[2]s}]}
`, kind, status))
	}
	return writeFile(t, "tokens.yaml", "format: 1\n"+strings.Join(all, "---\nformat: 1\n"))
}

// tokenRig is the reference servers, with a target that lacks their key.
type tokenRig struct {
	head, root, keyed, admin, user string
	minter                         *idms.Server
}

func newTokenRig(t *testing.T) tokenRig {
	servers := must(reference.Start(reference.Options{}))
	t.Cleanup(func() { servers.Close() })
	whole := string(servers.Target())
	find := func(pattern string) string { return regexp.MustCompile(pattern).FindStringSubmatch(whole)[1] }
	r := tokenRig{
		head: find(`(?s)^(.*)\ntokens:`), root: find(`xcap_root: (\S+)/xcap`), keyed: find(`(?s)\ntokens:\n(.*)\nidentities:`),
		admin: find(`admin: \{id: ([^,}]+)`), user: find(`users:\n +- \{id: "([^"]+)"`),
	}
	r.minter = idms.New(idms.Config{Key: must(accesstoken.ParseKey([]byte(strings.ReplaceAll(find(`(?s)key: \|\n(.*)\nidentities:`), "    ", ""))))})
	return r
}

func (r tokenRig) token(n int, defect idms.Defect) string {
	return must(r.minter.Token(strings.Replace(r.user, "{n}", fmt.Sprint(n), 1), defect))
}

func (r tokenRig) target(t *testing.T, tokens, userToken string) string {
	if userToken != "" {
		userToken = ", token: " + userToken
	}
	return writeFile(t, "target.yaml", fmt.Sprintf("%s\ntokens:\n%s\nidentities:\n  admin: %s\n  users: [{id: %q, ue: \"ue{n}\", count: 2%s}]\n", r.head, tokens, r.admin, r.user, userToken))
}

// TestTokenPrinter is the token command of the tests below.
func TestTokenPrinter(t *testing.T) {
	if n := os.Getenv("MCXSPEC_N"); n != "" && os.Args[len(os.Args)-1] == os.Getenv("MCXSPEC_ID") {
		fmt.Println(os.Getenv("VALID_" + n))
		os.Exit(0)
	}
	t.Skip("it runs as a child process only")
}

func TestTokenSources(t *testing.T) {
	t.Parallel()
	r, env := newTokenRig(t), environment{"RIGHT=" + idms.Password, "WRONG=not-the-password"}
	for n := 1; n <= 2; n++ {
		for name, defect := range map[string]idms.Defect{"VALID": idms.Valid, "OLD": idms.Expired, "NARROW": idms.WrongScope} {
			env = append(env, fmt.Sprintf("%s_%d=%s", name, n, r.token(n, defect)))
		}
	}
	scenarios := tokenScenarios(t)
	server := fmt.Sprintf("  oidc: {issuer: %q}", r.root+idms.Path)
	printer := fmt.Sprintf(`{command: [%q, -test.run=TestTokenPrinter, "{id}"]}`, must(os.Executable()))
	const all, derived, none = "pass pass pass pass pass", "pass pass pass skipped skipped", "inconclusive inconclusive inconclusive skipped skipped"

	for name, c := range map[string]struct{ tokens, user, verdicts, problem string }{
		"minted":             {r.keyed, "", all, ""},
		"claims of its own":  {r.keyed + "\n  claims: {mcptt_id: sip:nobody@example.com}", `{claims: {mcptt_id: "{id}"}}`, all, ""},
		"environment":        {r.keyed, `{env: "VALID_{n}"}`, derived, ""},
		"supplied defects":   {"  issuer: x", `{env: "VALID_{n}", expired: {env: "OLD_{n}"}, wrong_scope: {env: "NARROW_{n}"}}`, all, ""},
		"command":            {"  issuer: x", printer, derived, ""},
		"login by default":   {server + "\n  default: {oidc: {password_env: RIGHT}}", "", derived, ""},
		"declared opaque":    {server + "\n  opaque: true", "{oidc: {password_env: RIGHT}}", "pass pass skipped skipped skipped", ""},
		"wrong password":     {server, "{oidc: {password_env: WRONG}}", none, "refused the user name"},
		"missing command":    {"  issuer: x", "{command: ./no-such-program}", none, "no-such-program"},
		"expired as valid":   {"  issuer: x", `{env: "OLD_{n}"}`, none, "it expired at"},
		"another's token":    {"  issuer: x", must(r.minter.Token(r.admin, idms.Valid)), none, "its mcptt_id is"},
		"sound as defective": {"  issuer: x", `{env: "VALID_{n}", expired: {env: "NARROW_{n}"}}`, "pass pass pass inconclusive skipped", "given as expired"},
		"two defects":        {"  issuer: x", `{env: "VALID_{n}", wrong_scope: {env: "OLD_{n}"}}`, "pass pass pass skipped inconclusive", "it expired at"},
	} {
		t.Run(name, func(t *testing.T) {
			g := parallel(t)
			run := playWith(t, env.mcxspec, "--target", r.target(t, c.tokens, c.user), "--scenarios", scenarios, "cms/token/*")
			var verdicts []string
			for _, kind := range []string{"valid", "forged", "unsigned", "expired", "wrong-scope"} {
				verdicts = append(verdicts, string(run.result(t, "cms/token/"+kind).Verdict))
			}
			g.Expect(strings.Join(verdicts, " ")).To(Equal(c.verdicts), run.stdout)
			if c.problem == "" {
				g.Expect(run.Problems).To(BeEmpty())
			} else {
				g.Expect(run.Problems).To(ConsistOf(And(ContainSubstring(c.problem), MatchRegexp(`target\.yaml:\d+`))))
			}
			for _, file := range must(filepath.Glob(filepath.Join(run.dir, "*.*"))) {
				g.Expect(string(must(os.ReadFile(file)))).NotTo(Or(ContainSubstring(idms.Password), ContainSubstring(r.token(1, idms.Valid))), file)
			}
		})
	}

	t.Run("static, over SIP too", func(t *testing.T) {
		t.Parallel()
		target := fmt.Sprintf("%s\nidentities:\n  users:\n", r.head)
		for n := 1; n <= 2; n++ {
			target += fmt.Sprintf("    - {id: %q, token: %s}\n", strings.Replace(r.user, "{n}", fmt.Sprint(n), 1), r.token(n, idms.Valid))
		}
		run := playScenarios(t, "--target", writeFile(t, "target.yaml", target), "cms/authorization/proxy/forged-token")
		NewWithT(t).Expect(run.result(t, "cms/authorization/proxy/forged-token").Verdict).To(Equal(reports.Pass), run.stdout)
	})
}
