package plan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/yamlfile"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/idms"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// unfitForHTTP says why a request cannot be made with a password or through a proxy, or "".
func (j *Job) unfitForHTTP(t *target.Target) string {
	for _, step := range j.AllSteps() {
		if !step.HTTP() {
			continue
		}
		actor := j.Document(step.Document).Actor(step.Actor())
		switch {
		case t.HTTPProxy != nil && j.Server.Root != nil && j.Server.Root.Scheme == "http" && testsFraming(step):
			return "the HTTP proxy would rewrite or refuse its request, so the server would not see it"
		case !slices.Contains([]string{"", "valid", "none", string(idms.Forged)}, step.Token) && hasLogin(t, actor):
			return target.NoSuchPassword(step.Token)
		case slices.ContainsFunc(step.Variables(), isToken) && hasLogin(t, "user"):
			return "it sends an access token over HTTP, and the target's users have passwords"
		}
	}
	return ""
}

func isToken(variable string) bool { return strings.HasSuffix(variable, ".token") }

// hasLogin reports whether the actor has an HTTP password in any cast.
func hasLogin(t *target.Target, actor string) bool {
	for i := range t.Pool.Users {
		if t.HasHTTPLogin(t.Pool.Cast(i), actor) {
			return true
		}
	}
	return false
}

// testsFraming reports a request whose form holds for one hop only.
func testsFraming(step scenarios.Step) bool {
	hopByHop := []string{"connection", "content-length", "expect", "host", "te", "transfer-encoding"}
	return step.Raw+step.RawBase64 != "" || slices.ContainsFunc(step.Headers, func(h yamlfile.Pair[*string]) bool {
		return slices.Contains(hopByHop, strings.ToLower(h.Key)) || h.Value != nil && strings.Contains(*h.Value, "\n")
	})
}

// unmodelled says why a scenario needs more of a usage than its sample tells, or "".
func (j *Job) unmodelled() string {
	for _, d := range j.Planned {
		if d.Usage.Declared() && slices.Contains(j.Requirements(), "rfc4825/8.2.5/schema") {
			return fmt.Sprintf("it needs the content model of %s, of which the target gives only a sample", d.Usage.Name)
		}
	}
	return ""
}
