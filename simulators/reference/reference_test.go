package reference_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/simulators/reference"
	"github.com/mcxspec/mcxspec/simulators/reference/faults"
)

func TestBadOptions(t *testing.T) {
	for want, options := range map[string]reference.Options{
		`did you mean "accept-long-alias"`:   {Faults: []string{"accept-lon-alias"}},
		"18.1.0+cr0252":                      {Edition: "17"},
		"needs edition 19.6.0":               {Edition: "18.1.0", Faults: []string{"accept-any-pqi"}},
		"no http or https URL":               {AdvertiseXCAPRoot: "cms.example.com/xcap"},
		"HTTP on 127.0.0.1:99999":            {HTTP: "127.0.0.1:99999"},
		"SIP on 127.0.0.1:99999":             {SIP: "127.0.0.1:99999"},
		"HTTP on 127.0.0.1:99998":            {GMSHTTP: "127.0.0.1:99998"},
		"SIP on 127.0.0.1:99998":             {GMSSIP: "127.0.0.1:99998"},
		"is no domain name":                  {GMSDomain: "a b"},
		"the token key":                      {TokenKey: []byte("no key")},
		"write DOMAIN,XCAP-ROOT,SIP-ADDRESS": {Partners: []string{"example.org"}},
		`"xcap" is no http or https URL`:     {Partners: []string{"example.org,xcap,udp:127.0.0.1:5060"}},
		`"gms" is no SIP URI`:                {Partners: []string{"example.org,http://127.0.0.1/xcap,udp:127.0.0.1:5060,gms"}},
	} {
		if _, err := reference.Start(options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %s", options, err, want)
		}
	}
}

func TestAdvertisedRootIsInTheTarget(t *testing.T) {
	const root = "https://[::1]:8443/mc/xcap"
	c := start(t, reference.Options{AdvertiseXCAPRoot: root})
	c.want("xcap_root", c.target.CMS.Root, root)
}

func TestFaultNamesAreUniqueAndKebabCase(t *testing.T) {
	kebab, seen := regexp.MustCompile(`^[a-z0-9]+(-[a-z0-9]+)+$`), map[string]bool{}
	for _, fault := range faults.All() {
		if !kebab.MatchString(fault.Name) || seen[fault.Name] {
			t.Errorf("the name %q is taken or not kebab-case", fault.Name)
		}
		seen[fault.Name] = true
	}
}

// A fault that refused the plain sample would spoil the control of every scenario.
func TestNoFaultRefusesTheSample(t *testing.T) {
	for _, fault := range faults.All() {
		c := start(t, reference.Options{Faults: []string{fault.Name}})
		if got := c.do("PUT", config, c.sample(), c.as(admin)).outcome; got[0] != '2' && fault.Name != "refuse-every-write" {
			t.Errorf("%s: got %s", fault.Name, got)
		}
	}
}

func TestFaultsActTogether(t *testing.T) {
	c := start(t, reference.Options{Faults: []string{"accept-long-alias", "answer-204-to-writes", "let-anyone-write"}})
	c.want("PUT", c.do("PUT", config, c.sample("alias>3<", "alias>256<"), c.as(user1)).outcome, "204")
}

func BenchmarkStart(b *testing.B) {
	for b.Loop() {
		servers, err := reference.Start(reference.Options{})
		if err != nil {
			b.Fatal(err)
		}
		if err := servers.Close(); err != nil {
			b.Fatal(err)
		}
	}
}
