package faults

import (
	"net/http"
	"slices"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xcap/xcaperror"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// serviceConfigFaults break TS 24.484 8.4.2 and RFC 8101.
func serviceConfigFaults() []Fault {
	const structure, clause = "24.484/8.4.2.1/", "24.484/8.4.2.6/"
	// accept switches off the rule that has the requirement's name.
	accept := func(name, rule, what string) Fault {
		return fault(name, clause+rule, "A service configuration is stored although "+what+".", overlook(rule, nil))
	}
	lacking := func(name, requirement, what string, lacks func(config) bool) Fault {
		return fault(name, structure+requirement, "A service configuration is stored although it lacks "+what+".",
			overlook("schema", func(c config, _ usage.Violation) bool { return lacks(c) }))
	}
	return []Fault{
		fault("accept-wrong-auid", clause+"auid", "A service configuration sent under another AUID gets 201.",
			acceptWrongAUID(serviceConfig())),
		fault("accept-schema-breach", clause+"schema", "A service configuration is stored although it breaks the schema.",
			overlook("schema", func(c config, _ usage.Violation) bool { return !lacksDomain(c) && !lacksTimer(c) && !lacksPriority(c) })),
		lacking("accept-missing-domain", "domain", "the domain attribute", lacksDomain),
		lacking("accept-missing-timer", "timers-and-counters", "T1 or C56", lacksTimer),
		lacking("accept-missing-priority", "resource-priorities", "a resource priority", lacksPriority),
		accept("accept-missing-params", "params-missing", "it has no <service-configuration-params>"),
		accept("accept-missing-parts", "parts-missing", "it has none of <common>, <on-network> and <off-network>"),
		accept("accept-repeated-part", "combination", "it has <common>, <on-network> or <off-network> twice"),
		accept("accept-malformed-domain", "domain-syntax", "its domain is no domain name"),
		accept("accept-unknown-domain", "domain-unknown", "its domain is not known"),
		accept("accept-long-alias", "alias-length", "its minimum alias length is above 255"),
		accept("accept-senseless-value", "semantic-value", "an alias length, hierarchy level or queue depth makes no sense"),
		accept("accept-any-prose-priority", "prose-priority", "a ProSe priority is outside 1 to 8"),
		accept("accept-any-priority-namespace", "priority-namespace", "a resource priority is in neither mcpttp nor mcpttq"),
		accept("accept-any-priority-level", "priority-level", "a resource priority is outside 0 to 15"),
		accept("accept-any-priority-order", "priority-order", "its resource priorities are out of order"),
		accept("accept-any-duration-format", "duration-format", "a duration is not of the form PT<n>S"),
		accept("accept-any-duration-value", "duration-value", "a duration's seconds are no valid number"),
		accept("accept-duplicate-element", "duplicate", "an element stands twice"),
		accept("accept-any-pqi", "pqi-range", "a default PQI is out of range").onlyIn(string(usage.Edition1960)),

		fault("compare-priorities-as-strings", clause+"priority-order",
			"Resource priorities that are out of order are accepted if they are in order as text, such as 9 above 10.",
			overlook("priority-order", inOrderAsText)),
		fault("check-first-duration-only", clause+"duration-format",
			"The form of <private-cancel-timeout>, the first duration, is checked, and that of no other.",
			overlook("duration-format", func(_ config, v usage.Violation) bool { return v.Element != "private-cancel-timeout" })),

		fault("refuse-off-network-alone", clause+"combination", "A service configuration with only <off-network> is refused.",
			refuse("semantic error", func(c config) bool { return c.has("off-network") && !c.has("common") && !c.has("on-network") })),
		fault("refuse-alias-255", clause+"alias-length", "A minimum alias length of 255 is refused.",
			refuse("element value out of range", func(c config) bool { return c.value("common/min-length-alias") == "255" })),
		fault("refuse-off-network-duration", clause+"off-network-duration-ignored",
			"An off-network <max-duration-without-floor-control> is refused instead of ignored.",
			refuse("", func(c config) bool { return c.has("off-network/private-call/max-duration-without-floor-control") })),
		fault("refuse-prose-priority-8", clause+"prose-priority", "A ProSe priority of 8 for private call signalling is refused.",
			refuse("element value out of range", func(c config) bool {
				return c.value("off-network/default-prose-per-packet-priority/mcptt-private-call-signalling") == "8"
			})),
		fault("refuse-priority-level-15", "rfc8101/3.2/levels", "An emergency resource priority of 15 is refused.",
			refuse("", func(c config) bool { return c.level(emergency) == "15" })),
		fault("refuse-namespace-mcpttp", "rfc8101/3.1/namespaces", "An emergency resource priority in mcpttp is refused.",
			refuse("", func(c config) bool { return c.value(namespacePath(emergency)) == "mcpttp" })),
		fault("require-floor-control-queue", structure+"optional-elements", "An <on-network> without <floor-control-queue> is refused.",
			refuse("", func(c config) bool { return c.has("on-network") && !c.has("on-network/floor-control-queue") })),
		fault("refuse-functional-aliases", structure+"extensions", "A <functional-alias-list> is refused.",
			refuse("", func(c config) bool { return c.has("on-network/anyExt/functional-alias-list") })),
		fault("refuse-foreign-element", clause+"unknown-ignored", "An element of another namespace is refused instead of ignored.",
			refuse("", config.hasForeignElement)),

		fault("reword-phrase", clause+"phrase", "Each <constraint-failure> has a phrase of the server's own.",
			onResponse(http.StatusConflict, func(_ *xcap.Request, resp *xcap.Response) {
				if report, _ := xcaperror.Parse(resp.Body); report.HasPhrase {
					report.Phrase = "something is wrong with the document"
					resp.Body = report.Bytes()
				}
			})),
		fault("serve-long-alias", clause+"served-valid", "An MCS server is handed a minimum alias length of 256.",
			editServed(func(c config) { c.replace("common/min-length-alias", "256") })),
		fault("serve-annex-resource-priority", clause+"served-resource-priority",
			`An MCS server is handed resource priorities as in Annex A.2.3, with "mcpttq.12" in both fields.`, editServed(joinPriorityFields)),
		fault("serve-annex-media-type", "24.484/A.2.3/media-type",
			"An MCS server is handed the service configuration under the media type of the annex's example.",
			onServed(func(resp *xcap.Response) {
				resp.Header.Set("Content-Type", "application/org.3gpp.mcptt-service-config+xml")
			})),
	}
}

func lacksDomain(c config) bool { return !c.has("@domain") }

func lacksTimer(c config) bool {
	return c.has("on-network") && !(c.has("//T1-end-of-rtp-media") && c.has("//C56-disconnect"))
}

func lacksPriority(c config) bool {
	return c.has("on-network") && slices.ContainsFunc([]string{emergency, imminentPeril, normal}, func(priority string) bool {
		return !c.has(namespacePath(priority)) || !c.has(levelPath(priority))
	})
}

// inOrderAsText compares the level that a violation names with the next lower one.
func inOrderAsText(c config, v usage.Violation) bool {
	if v.Element == emergency {
		return c.level(emergency) >= c.level(imminentPeril)
	}
	return c.level(imminentPeril) >= c.level(normal)
}

func joinPriorityFields(c config) {
	for _, priority := range []string{emergency, imminentPeril, normal} {
		joined := `"` + c.value(namespacePath(priority)) + "." + c.level(priority) + `"`
		c.replace(namespacePath(priority), joined)
		c.replace(levelPath(priority), joined)
	}
}
