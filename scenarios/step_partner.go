package scenarios

import (
	"slices"

	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

// PartnerKeys are the keys of the steps in which the partner receives.
type PartnerKeys struct {
	Answers  []ScriptedAnswer `key:"answers" doc:"How the partner answers from now on. The first rule that fits decides; without one the answer is 200."`
	Matching *Conditions      `key:"matching" doc:"Which request to wait for. The default is any."`
	Request  string           `key:"request" doc:"A name for the request that is received; in a notify step, that of the SUBSCRIBE whose dialog is meant."`
}

// ScriptedAnswer is one rule of the partner's script.
type ScriptedAnswer struct {
	Matching *Conditions `key:"matching" doc:"The requests that get this answer. The default is all."`
	Status   string      `key:"status" doc:"A final status, or 'nothing' for silence. The default is 200."`
	Content  `key:",inline"`
	Notify   *Content `key:"notify" doc:"A NOTIFY to send at once after a 2xx to a SUBSCRIBE."`
}

// Content is what a scripted message holds.
type Content struct {
	Headers yamlfile.Pairs[*string] `key:"headers" doc:"Header fields to set. An empty value removes the field."`
	Body    string                  `key:"body" doc:"The body."`
}

// RequestConditions are chiefly about a request that the server sends to the partner.
type RequestConditions struct {
	Received   *bool                       `key:"received" doc:"In a receive step: whether the request comes."`
	URI        *Value                      `key:"uri" doc:"The target or Request-URI of the request, percent-decoded."`
	BodyPart   yamlfile.Pairs[*Conditions] `key:"body-part" doc:"Conditions on the first part with each media type, or on a whole body of that type."`
	CameBefore string                      `key:"came-before" doc:"The request came before the one that an earlier receive step named so."`
	CameAfter  string                      `key:"came-after" doc:"The request came after the one that an earlier receive step named so."`
}

// Receiving reports whether the step is one of those in which the partner is the server.
func (s *Step) Receiving() bool {
	return slices.Contains([]string{"script", "receive", "notify"}, s.Action())
}

// ExpectsNoRequest reports whether the step holds only if the partner gets no such request.
func (s *Step) ExpectsNoRequest() bool {
	return s.Control != nil && s.Control.noRequest() || slices.ContainsFunc(s.Expect, func(e Expectation) bool { return e.noRequest() })
}

func (c *Conditions) noRequest() bool { return c.Received != nil && !*c.Received }

// Selectors returns the conditions by which the step picks requests, nested ones too.
func (k *PartnerKeys) Selectors() []*Conditions {
	all := k.Matching.tree()
	for _, answer := range k.Answers {
		all = append(all, answer.Matching.tree()...)
	}
	return all
}
