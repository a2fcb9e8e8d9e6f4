package plan

import (
	"cmp"
	"regexp"
	"slices"

	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

var coreHeader = regexp.MustCompile(`(?i)^(P-(Asserted|Preferred)-.*|Via|v|Route|Record-Route|Max-Forwards)$`)

// unreachableThroughCore says why a scenario cannot be played truly through a core that is not ours, or returns "".
func (j *Job) unreachableThroughCore(t *target.Target) string {
	if t.Core.Proxy() == nil {
		return ""
	}
	var reason string
	for _, expectation := range j.Expect {
		if j.Every != "http-response" {
			reason = cmp.Or(reason, hiddenByCore(expectation.AllConditions()))
		}
	}
	for _, step := range j.AllSteps() {
		if step.SIP() && !step.Receiving() {
			reason = cmp.Or(reason, takenByCore(&step, *t.Core.ProxyFor(step.Actor())), hiddenByCore(step.Conditions()))
		}
	}
	if reason == "" {
		return ""
	}
	return "an external core " + reason + " (core.mode)"
}

func takenByCore(step *scenarios.Step, core sipnet.Addr) string {
	switch {
	case step.Raw+step.RawBase64+step.Spelling != "":
		return "would rewrite or drop the exact bytes of the request"
	case step.Action() == "register":
		return "sends the third-party REGISTER itself"
	case step.Action() == "publish" && step.URI != "":
		return "routes a PUBLISH by its Request-URI"
	case step.Transport != "" && step.Transport != string(core.Transport):
		return "chooses the transport to the server itself"
	case step.AssertedAs+step.Identity != "", step.Actor() == "unlisted-server", step.Actor() == "anonymous":
		return "decides itself which identity it asserts"
	case step.Method == "CANCEL", step.Method == "OPTIONS":
		return "may answer " + step.Method + " itself"
	case step.Answer == "nothing", step.Answer == "408", step.Answer == "503":
		return "does not pass silence, 408 or 503 on to the server as they are"
	}
	if i := slices.IndexFunc(step.Headers.Keys(), coreHeader.MatchString); i >= 0 {
		return "sets " + step.Headers[i].Key + " itself"
	}
	return ""
}

func hiddenByCore(conditions []*scenarios.Conditions) string {
	rewritten := []string{"well-formed", "echoes-request", "copies-record-route", "to-contact", "notified-over-udp", judge.Retransmitted,
		"route-set", "remote-target", "next-hop", "fresh-branch"}
	for _, c := range conditions {
		if slices.ContainsFunc(c.Holds, func(rule string) bool { return slices.Contains(rewritten, rule) }) {
			return "rewrites the routing and spelling of what the server sends"
		}
		if slices.Contains(c.Status, "not 407") {
			return "sends challenges that cannot be told from the server's"
		}
	}
	return ""
}
