package behaviour

import (
	"regexp"
	"slices"
	"strings"
)

var (
	// An undecided result's reason names a request and its answer, in one of a few forms.
	namedRequest = regexp.MustCompile(`\b(GET|PUT|DELETE|POST|SUBSCRIBE|PUBLISH|REGISTER)\b( of a node)?|the wait for`)
	namedAnswer  = regexp.MustCompile(`(?:should get (.*), but )?got (.*?)(?:; .*)?$`)
)

// Cause returns the group whose behaviour is the reason for which a result is undecided, or nil.
func Cause(groups []*Group, party, reason string) *Group {
	request, answer := namedRequest.FindStringSubmatch(reason), namedAnswer.FindStringSubmatch(reason)
	if strings.Contains(reason, "stopped waiting for the first NOTIFY") {
		request, answer = []string{"", "SUBSCRIBE", ""}, []string{"", "", "no NOTIFY"}
	}
	if request == nil || answer == nil {
		return nil
	}
	sent := request[1]
	if sent == "" {
		sent = "wait for"
	} else if request[2] != "" {
		sent += " /~~/node"
	}
	return likeliest(groups, read(Check{Party: party, Sent: sent, Expected: answer[1], Actual: answer[2], Broken: true}, 0))
}

func likeliest(groups []*Group, control *sighting) (best *Group) {
	closest := 0
	for _, g := range groups {
		for _, s := range g.members {
			if score := likeness(control, s); s.Party == control.Party && (score > closest || score == closest && best != nil && len(g.members) > len(best.members)) {
				best, closest = g, score
			}
		}
	}
	return best
}

// likeness is 0 unless a check got the control's answer where that was no more due. It grows with how alike the requests are.
func likeness(control, s *sighting) (score int) {
	same := control.got != "" && control.got == s.got && control.idle == s.idle || strings.HasSuffix(control.Actual, s.Actual)
	if !same || s.Warning || s.due != "" && s.due != success && s.due != "201" {
		return 0
	}
	for _, request := range control.requests {
		if slices.Contains(s.requests, request) {
			score++
		}
	}
	return score
}
