package main

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/usage"
)

func TestInitDescribesAGMS(t *testing.T) {
	g := parallel(t)
	flags := []string{"--gms-xcap-root", "https://groups.example.org/x", "--gms-sip", "tcp:groups.example.org:5060"}
	g.Expect(initFolder(t, flags...).read("provisioning.md")).NotTo(ContainSubstring("create groups"))
	f := initFolder(t, append(flags, "--write")...)
	partner := regexp.MustCompile(`(?s)#partner:.*?\n\n`)
	f.write(t, "target.yaml", partner.ReplaceAllStringFunc(f.read("target.yaml"), func(section string) string {
		return regexp.MustCompile(`#([a-z])`).ReplaceAllString(section, "$1")
	}))
	mcxspec(t, "init", f.path("")).wantExit(t, 0)
	for _, words := range []string{
		"https://groups.example.org/x", "create groups", "`sip:gms.partner.example.net` on the authorised GMS list",
		"`sip:{unique}@partner.example.net` to the partner", "http://192.0.2.10:8090/xcap", "192.0.2.10:5090",
	} {
		g.Expect(f.read("provisioning.md")).To(ContainSubstring(words))
	}
}

func TestDoctorOnlyReadsAGMS(t *testing.T) {
	t.Parallel()
	for invents, words := range map[string]string{"/nothing/": "absent, as it should be", "/byGroupID/": "nobody has created that group", "/users/": "nobody has created it"} {
		t.Run(words, func(t *testing.T) {
			g := parallel(t)
			server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if r.Method != http.MethodGet {
					t.Errorf("doctor sent %s", r.Method)
				}
				if !strings.Contains(r.URL.Path, invents) {
					w.WriteHeader(http.StatusNotFound)
				}
				io.WriteString(w, "<group/>")
			}))
			defer server.Close()
			target := writeFile(t, "target.yaml", fmt.Sprintf("format: 1\ngms: {xcap_root: %q, group_id: \"sip:{unique}@example.com\"}\n", server.URL))
			out := strings.Join(strings.Fields(mcxspec(t, "doctor", "--target", target).stdout), " ")
			g.Expect(out).To(ContainSubstring(words))
			g.Expect(strings.Contains(out, "PROBLEM")).To(Equal(invents == "/users/"), out)
		})
	}
}

func TestValidateKnowsGroupManagement(t *testing.T) {
	g := parallel(t)
	u, _ := usage.ByName("mcptt-group")
	group := string(u.Sample(usage.Subject{}))
	gmop := func(request string) string {
		return `<document xmlns="urn:3gpp:ns:mcpttGMOP:1.0" xmlns:g="urn:3gpp:ns:mcpttGroupInfo:1.0"><request>` + request + `</request></document>`
	}
	const regrouped = `<group-regroup-check><g:on-network-regrouped temporary-MCPTT-group-ID="sip:t@a" %s><g:constituent-MCPTT-group-IDs/></g:on-network-regrouped></group-regroup-check>`
	const keys = `<group xmlns="urn:oma:xml:poc:list-service"><list-service uri="sip:g@a"><GKTPs xmlns="urn:3gpp:ns:mcpttGKTP:1.0">` +
		`<GMK-GKTPs><GKTP id="1">%s</GKTP></GMK-GKTPs></GKTPs></list-service></group>`
	for document, words := range map[string]string{
		strings.Replace(group, "other-user", "user", 1):                         "has the same uri",
		strings.Replace(group, `<list-service uri`, `<list-service url`, 1):     "lacks the attribute uri",
		strings.Replace(group, "member-list>true", "member-list>yes", 1):        "expected true or false",
		gmop(fmt.Sprintf(regrouped, `temporary-MCPTT-group-requestor="sip:u"`)): "a valid GMOP document",
		gmop(fmt.Sprintf(regrouped, "")):                                        "lacks the attribute temporary-MCPTT-group-requestor",
		gmop("<group-regroup-creation/>"):                                       "expected <group>",
		fmt.Sprintf(keys, "0a1B"):                                               "a valid mcptt-group",
		fmt.Sprintf(keys, "AAA"):                                                `<GKTP> is "AAA"`,
	} {
		g.Expect(mcxspec(t, "validate", writeFile(t, "document.xml", document)).stdout).To(ContainSubstring(words))
	}
}

func TestShardsDoNotShareAFixedPartner(t *testing.T) {
	g := parallel(t)
	own := writeFile(t, "own.yaml", `format: 1
id: own/$n
title: The partner is asked
labels: [gms]
cases: [{n: 1}, {n: 2}]
document: mcptt-group
steps: [{partner: receive, expect: {requirement: 24.481/6.3.2.3/create, received: true}}]
`)
	target := writeFile(t, "target.yaml", `format: 1
gms: {xcap_root: "http://127.0.0.1:1/xcap", group_id: "sip:{unique}@example.com"}
partner: {id: "sip:gms.example.net", group_id: "sip:{unique}@example.net", xcap_listen: "127.0.0.1:8090", sip_listen: "127.0.0.1:5090"}
`)
	refusal := mcxspec(t, "run", "--target", target, "--scenarios", own, "--out", t.TempDir(), "--shard", "1/2", "own/*").wantExit(t, exitBadInput).stderr
	g.Expect(refusal).To(ContainSubstring("cannot all be the partner GMS"))
}
