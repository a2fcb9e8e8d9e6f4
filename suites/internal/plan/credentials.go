package plan

import (
	"fmt"
	"time"

	"github.com/mcxspec/mcxspec/simulators/idms"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// unavailableToken says why a scenario needs a token that the target cannot supply, or "".
// Any cast may play it, so all must have the token.
func (j *Job) unavailableToken(t *target.Target) string {
	for _, step := range j.AllSteps() {
		if step.Token == "" || step.Token == "valid" {
			continue
		}
		actor := j.Document(step.Document).Actor(step.Actor())
		if step.HTTP() && hasLogin(t, actor) && !target.IsServer(actor) {
			continue // unfitForHTTP has seen to it
		}
		// A server presents no token, so its request would have no defect.
		if actor != step.Actor() && target.IsServer(actor) {
			return fmt.Sprintf("the only %s of %s is an MCS server, which has no token", step.Actor(), j.Document(step.Document).Usage.Name)
		}
		if step.Token == "none" {
			continue
		}
		for i := range t.Pool.Users {
			if reason := t.Underivable(t.Pool.Cast(i).Identity(actor), idms.Defect(step.Token)); reason != "" {
				return reason
			}
		}
	}
	return ""
}

// unavailableProtection says why a scenario needs keys that the target cannot supply, or "".
func (j *Job) unavailableProtection(t *target.Target) string {
	for _, step := range j.AllSteps() {
		switch {
		case step.Protection == "":
			continue
		case t.Protection == nil:
			return "the target has no protection section"
		case t.Protection.Servers.URI(j.Server.Kind) == "":
			return fmt.Sprintf("the target does not say under which URI the server holds its keys (protection.servers.%s)", j.Server.Kind)
		}
		actor := j.Document(step.Document).Actor(step.Actor())
		// The simulated KMS issues any keys; a real one's files hold only some. Each defect needs the sender's alone.
		for i := 0; i < len(t.Pool.Users) && t.Protection.InitFile != ""; i++ {
			if _, err := t.Protection.Source.KeySet(t.Pool.Cast(i).Identity(actor).ID, time.Now()); err != nil {
				return fmt.Sprintf("%s cannot sign a MIKEY message: %v (protection.kms_keyprov_files)", actor, err)
			}
		}
	}
	return ""
}

// mintsTokens reports whether a token that we make for any identity is as good as a user's.
func mintsTokens(t *target.Target, _ *target.Server) bool {
	for i := range t.Pool.Users {
		if source := t.Pool.Cast(i).User.Token; !source.Minted() || source != nil && len(source.Claims) > 0 {
			return false
		}
	}
	return true
}
