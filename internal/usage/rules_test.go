package usage

import (
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

// ruleCase edits a sample, with "set PATH VALUE", "append PATH XML", "remove PATH" or
// "duplicate PATH" joined by " & ", and names the rules that it must then break.
type ruleCase struct{ edits, rules string }

func checkRules(t *testing.T, name string, edition Edition, cases []ruleCase) {
	t.Helper()
	phrases := map[string]string{
		"params-missing": "mandatory element is missing", "parts-missing": "mandatory element is missing",
		"combination": "semantic error", "semantic-value": "semantic error",
		"domain-syntax": "syntactically incorrect domain name", "domain-unknown": "unknown domain name",
		"alias-length": "element value out of range", "prose-priority": "element value out of range", "pqi-range": "element value out of range",
		"duration-format": "invalid format for duration", "duration-value": "invalid value for duration",
		"duplicate": "duplicate attribute or element received",
		"xui":       "Wrong User Profile URI", "priority-range": "Priority value out of range",
		"discovery-group-id": "Invalid Discovery Group ID", "user-info-id": "Invalid User Info ID",
		"file-availability": "default file availability not provided",
		"user-id-syntax":    "syntactically incorrect User ID URI",
	}
	ctx := Context{edition, "sip:user@example.com", func(domain string) bool { return strings.HasSuffix(domain, "example.com") }}
	for _, c := range cases {
		u, doc := sample(name, edition)
		for edit := range strings.SplitSeq(c.edits, " & ") {
			if err := applyEdit(doc, u.Base, edit); err != nil {
				t.Fatal(err)
			}
		}
		var rules []string
		violations := u.Validate(must(xmldoc.Parse(doc.Bytes())), ctx)
		for _, v := range violations {
			rules = append(rules, v.Rule)
			named := v.Rule != "schema"
			provisional := u.Provisional() || named && (name != "mcptt-service-config" || v.Rule == "pqi-range")
			if v.Phrase != phrases[v.Rule] || named != (v.Error == "constraint-failure") || v.Provisional != provisional || v.Line == 0 {
				t.Errorf("%s: %+v", c.edits, v)
			}
		}
		if strings.Join(rules, " ") != c.rules {
			t.Errorf("%s: want %q, got %+v", c.edits, c.rules, violations)
		}
	}
}

func applyEdit(doc *xmldoc.Document, base, edit string) error {
	verb, rest, _ := strings.Cut(edit, " ")
	path, value, _ := strings.Cut(rest, " ")
	switch verb {
	case "set":
		return doc.Set(base, path, value)
	case "append":
		return doc.Append(base, path, value)
	case "remove":
		return doc.Remove(base, path)
	}
	return doc.Duplicate(base, path)
}

func values(path, rules string, list ...string) []ruleCase {
	var cases []ruleCase
	for _, value := range list {
		cases = append(cases, ruleCase{"set " + path + " " + value, rules})
	}
	return cases
}

func TestServiceConfigRules(t *testing.T) {
	const level, namespace = "-resource-priority/resource-priority-priority", "-resource-priority/resource-priority-namespace"
	cases := []ruleCase{
		{"remove .", "params-missing"},
		{"remove common & remove on-network & remove off-network", "parts-missing"},
		{"remove common", ""}, {"remove on-network", ""}, {"remove off-network", ""},
		{"remove common & remove on-network", ""}, {"remove common & remove off-network", ""}, {"remove on-network & remove off-network", ""},
		{"duplicate common", "combination"}, {"duplicate on-network", "combination"}, {"duplicate off-network", "combination"},
		{"append . <common/>", "combination"},
		{"remove common & append . <common/>", "schema"},
		{"remove @domain", "schema"},
		{"remove //T3-stop-talking-grace", "schema"},
		{"duplicate .", "duplicate"}, {"duplicate //depth", "duplicate"}, {"duplicate //fc-timers-counters", "duplicate"},
		{"append common <min-length-alias>3</min-length-alias>", "duplicate"},
		{"append on-network/anyExt <max-immediate-forwardings>1</max-immediate-forwardings>", ""},
		{"append on-network/anyExt <max-immediate-forwardings>1</max-immediate-forwardings> & duplicate //max-immediate-forwardings", "duplicate"},
		{"append common/anyExt <new/><new/><depth>x</depth>", ""},
		{`append common <x:depth xmlns:x="urn:x">x</x:depth> & set common/@new 1`, ""},
		{"append common <new/>", "schema"},
		{"set off-network/private-call/max-duration-without-floor-control P1D", ""},
		{"set //emergency" + level + " 10 & set //normal" + level + " 10", ""},
		{"set //emergency" + level + " 15 & set //normal" + level + " 0", ""},
		{"set //emergency" + level + " 9", "priority-order"},
		{"set //normal" + level + " 11", "priority-order"},
		{"set //normal" + level + " 11 & set //normal" + namespace + " mcpttp", ""},
	}
	add := func(path, rules string, list ...string) { cases = append(cases, values(path, rules, list...)...) }
	add("@domain", "", "a-1.example.com", "EXAMPLE.com.", strings.Repeat("a", 63)+".example.com")
	add("@domain", "domain-syntax", "", "a..example.com", "-a.example.com", "a b", "%zz", "sip:example.com", "192.0.2.1", strings.Repeat("a", 64)+".example.com")
	add("@domain", "domain-unknown", "example.invalid")
	add("//min-length-alias", "", "0", "255")
	add("//min-length-alias", "alias-length", "256", "65536", "99999999999999999999999")
	add("//num-levels-priority-hierarchy", "", "4", "256")
	add("//num-levels-priority-hierarchy", "schema", "3", "257")
	for _, name := range []string{"min-length-alias", "num-levels-group-hierarchy", "num-levels-user-hierarchy", "depth"} {
		add("//"+name, "semantic-value", "-1", "many", "", "1.5")
	}
	for _, n := range []string{"1", "2", "3", "4"} {
		add("//default-prose-per-packet-priority/*["+n+"]", "", "1", "8")
		add("//default-prose-per-packet-priority/*["+n+"]", "prose-priority", "0", "9", "-1", "70000")
	}
	for _, kind := range []string{"//emergency", "//imminent-peril", "//normal"} {
		add(kind+namespace, "", "mcpttp", "MCPTTQ")
		add(kind+namespace, "priority-namespace", "dsn", "", `"mcpttq.12"`)
		add(kind+level, "priority-level", "16", "-1", "", `"mcpttq.12"`)
	}
	for _, edition := range Editions() {
		checkRules(t, "mcptt-service-config", edition, cases)
	}
}

func TestEveryDuration(t *testing.T) {
	for edition, want := range map[Edition]int{Edition1810: 21, EditionCR0252: 24, Edition1960: 24} {
		u, doc := sample("mcptt-service-config", edition)
		var cases []ruleCase
		names := map[string]bool{}
		for _, n := range u.checkStructure(doc, edition).nodes {
			if strings.HasPrefix(n.Text(), "PT") {
				names[n.Tag] = true
				cases = append(cases, values(n.GetPath(), "", "PT0.3S", " PT1H2M3S ")...)
				cases = append(cases, values(n.GetPath(), "duration-format", "P1D", "PT5M", "13")...)
				cases = append(cases, values(n.GetPath(), "duration-value", "PTxS", "PT-5S")...)
			}
		}
		if len(names) != want {
			t.Errorf("the %s sample has %d durations, want %d", edition, len(names), want)
		}
		checkRules(t, u.Name, edition, cases)
	}
}

func TestRelease19Rules(t *testing.T) {
	cases := []ruleCase{
		{"remove //R18-fc-timers-counters", ""},
		{"remove //T26-map-group-to-session-stream", "schema"},
		{"append on-network/anyExt <adhoc-group-call/>", "schema"},
		{"append on-network/anyExt <adhoc-multi-talker-max-talkers>1</adhoc-multi-talker-max-talkers>", ""},
		{"append on-network/anyExt <adhoc-multi-talker-max-talkers>0</adhoc-multi-talker-max-talkers>", "schema"},
	}
	cases = append(cases, values("//default-pqi/*", "", "21", "26", "55", "61", "90", "93")...)
	cases = append(cases, values("//default-pqi/*", "pqi-range", "20", "27", "54", "62", "89", "94", "-1")...)
	checkRules(t, "mcptt-service-config", Edition1960, cases)
}

func TestRulesOfTheOtherDocuments(t *testing.T) {
	checkRules(t, "mcptt-user-profile", DefaultEdition, []ruleCase{
		{"set @XUI-URI sip:user@EXAMPLE.com", ""}, {"set @XUI-URI sip:USER@example.com", "xui"},
		{"set //Priority 255", ""}, {"set //Priority 256", "priority-range"},
		{"set //RelativePresentationPriority 0", ""}, {"set //RelativePresentationPriority -1", "priority-range"},
		{"set //DiscoveryGroupID 0102", "discovery-group-id"}, {"set //DiscoveryGroupID 01020g", "discovery-group-id"},
		{"set //User-Info-ID 01020304050607", "user-info-id"},
	})
	checkRules(t, "mcptt-ue-config", DefaultEdition, []ruleCase{
		{"set //Max-Simul-Call-N10 1", ""}, {"set //Max-Simul-Call-N10 4", ""},
		{"set //Max-Simul-Call-N10 0", "n10-range"}, {"set //Max-Simul-Call-N10 5", "n10-range"},
		{"set //Max-Simul-Call-N4 0", "n4-n5-range"}, {"set //Max-Simul-Trans-N5 0", "n4-n5-range"},
		{"set //group-priority-hierarchy 0", ""}, {"set //group-priority-hierarchy 7", ""}, {"set //group-priority-hierarchy 8", "hierarchy-range"},
	})
	const mutual = "set //mutual-authentication true"
	checkRules(t, "mcptt-ue-init-config", DefaultEdition, []ruleCase{
		{"set //@User-ID alice", "user-id-syntax"}, {"set //@User-ID sip:%zz", "user-id-syntax"},
		{mutual, "mutual-authentication"},
		{mutual + " & append //tls-tunnel-auth-method <x509>c</x509>", ""},
		{mutual + " & append //tls-tunnel-auth-method <key>k</key>", ""},
		{mutual + " & append //tls-tunnel-auth-method <x509>c</x509><key>k</key>", "mutual-authentication"},
	})
}

func TestVideoAndDataRules(t *testing.T) {
	shared := []ruleCase{
		{"remove .", "params-missing"}, {"remove common & remove on-network & remove off-network", "parts-missing"},
		{"remove on-network", ""}, {"duplicate common", "combination"}, {"duplicate //signalling-protection", "duplicate"},
		{"set @domain a..b", "domain-syntax"}, {"set @domain example.invalid", "domain-unknown"}, {"append common <new/>", "schema"},
	}
	checkRules(t, "mcvideo-service-config", DefaultEdition, append(shared, ruleCase{"remove //normal-resource-priority", "schema"}))
	checkRules(t, "mcdata-service-config", DefaultEdition, append(shared,
		ruleCase{"remove //default-file-availability", "file-availability"}, ruleCase{"remove //file-availability", "file-availability"},
		ruleCase{"set //max-data-size-fd-bytes 4294967295", ""}, ruleCase{"set //max-data-size-fd-bytes 4294967296", "schema"},
	))
	for _, name := range []string{"mcvideo-user-profile", "mcdata-user-profile"} {
		checkRules(t, name, DefaultEdition, []ruleCase{{"set @XUI-URI sip:other@example.com", "xui"}, {"remove //uri-entry", "schema"}})
	}
	checkRules(t, "mcvideo-ue-config", DefaultEdition, []ruleCase{{"remove //Max-Simul-Call-Nc4", "schema"}})
}

func TestRelease19Departures(t *testing.T) {
	const uri = "<uri-entry>sip:a@b</uri-entry>"
	for name, edit := range map[string]string{
		"mcptt-ue-init-config": "append //HPLMN <anyExt/>",
		"mcptt-user-profile": "append OnNetwork/anyExt <GroupServerInfo><GMS-Serv-Id>" + uri + "</GMS-Serv-Id><IDMS-token-endpoint>" + uri +
			"</IDMS-token-endpoint><GroupKMSURI>" + uri + "</GroupKMSURI></GroupServerInfo>",
	} {
		u, doc := sample(name, Edition1960)
		must(doc, applyEdit(doc, u.Base, edit))
		for edition, valid := range map[Edition]bool{Edition1810: false, Edition1960: true} {
			if got := u.Validate(doc, Context{Edition: edition}); (got == nil) != valid {
				t.Errorf("%s in %s: %+v", name, edition, got)
			}
		}
	}
}
