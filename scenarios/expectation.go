package scenarios

import (
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

// Expectation holds one requirement against what a step observed.
type Expectation struct {
	Pos         yamlfile.Pos
	Requirement string      `key:"requirement,required" doc:"The ID of the requirement. Its level decides between fail and warn."`
	When        *Conditions `key:"when" doc:"The check is made only if this holds."`
	Conditions  `key:",inline"`
	Or          []Alternative `key:"or" doc:"Other outcomes that are not a breach. The first that holds decides."`
}

// Alternative is another outcome of an expectation, with its own verdict.
type Alternative struct {
	Pos        yamlfile.Pos
	Conditions `key:",inline"`
	Verdict    string `key:"verdict" enum:"pass|warn|inconclusive" doc:"The verdict for this outcome. The default is pass."`
	Because    string `key:"because" doc:"The reason, for the report."`
}

// Conditions all hold, or they do not.
type Conditions struct {
	Outcome   string                `key:"outcome,short" enum:"accepted|refused" doc:"accepted: a 2xx that had its effect. refused: a 4xx or 603, and no state follows."`
	Method    []string              `key:"method" doc:"The method of the request is one of these."`
	Status    []string              `key:"status" doc:"One of these statuses, such as 200 or 4xx, and none of those written as 'not 201'."`
	TLS       *Value                `key:"tls" doc:"The TLS version that carried an HTTP response, such as 1.3. It is absent for plain HTTP."`
	Header    yamlfile.Pairs[Value] `key:"header" doc:"Header fields and their values. Name;parameter stands for a parameter of the field."`
	MediaType []string              `key:"media-type" doc:"One of these media types, whatever the parameters."`
	Body      *Value                `key:"body" doc:"The body as text."`
	XPath     yamlfile.Pairs[Value] `key:"xpath" doc:"XPath expressions over the body, and their values."`
	XCAPError []string              `key:"xcap-error" doc:"The body is an XCAP error report with one of these elements."`
	Phrase    []string              `key:"phrase" doc:"The error's phrase is absent or one of these. Another text only warns."`

	DocumentConditions `key:",inline"`
	NotifyConditions   `key:",inline"`
	RequestConditions  `key:",inline"`

	Bound *bool `key:"bound" doc:"In a binding step: whether the user's MCPTT ID is bound to its public user identity."`

	Holds []string `key:"holds" doc:"Built-in rules that relate a message to others. The manual lists them."`
}

// Value describes a piece of text. Written as plain text, it must be equal.
type Value struct {
	Equals   *string   `key:"equals,short" doc:"Exactly this text."`
	Present  *bool     `key:"present" doc:"Whether it is there at all."`
	Contains string    `key:"contains" doc:"Holds this text."`
	Matches  string    `key:"matches" doc:"Matches this regular expression (RE2)."`
	Token    *[]string `key:"token" doc:"Without its parameters it is one of these, in any case. In a list with commas, one item is."`
	ETag     string    `key:"etag" doc:"The same entity tag, with or without quotes."`
	AtLeast  string    `key:"at-least" doc:"A number that is no less."`
	AtMost   string    `key:"at-most" doc:"A number that is no greater."`
	Not      *Value    `key:"not" doc:"Anything but this. What is absent is unequal to nothing, though it contains and matches nothing."`
	Means    string    `key:"means" doc:"Words that a report shows after the value's name, in place of these conditions."`
}

// AllConditions returns every set of conditions in the expectation, nested ones too.
func (e *Expectation) AllConditions() []*Conditions {
	all := slices.Concat(e.When.tree(), e.Conditions.tree())
	for i := range e.Or {
		all = append(all, e.Or[i].Conditions.tree()...)
	}
	return all
}

func (c *Conditions) tree() []*Conditions {
	if c == nil {
		return nil
	}
	all := slices.Concat([]*Conditions{c}, c.ReadBack.tree(), c.Notify.tree())
	for _, part := range c.BodyPart {
		all = append(all, part.Value.tree()...)
	}
	return all
}

// Refusal reports whether only an error response meets the conditions.
func (c *Conditions) Refusal() bool {
	wanted := slices.DeleteFunc(slices.Clone(c.Status), func(status string) bool { return strings.HasPrefix(status, "not ") })
	success := func(status string) bool { return !strings.ContainsAny(status[:min(1, len(status))], "456") }
	return c.Outcome == "refused" || len(c.XCAPError) > 0 || slices.Contains(c.Status, "not 2xx") ||
		len(wanted) > 0 && !slices.ContainsFunc(wanted, success)
}
