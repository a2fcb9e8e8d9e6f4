package engine

import (
	"fmt"
	"strings"

	"github.com/mcxspec/mcxspec/scenarios"
)

// literalBody returns the body that a step spells out, if it does.
func literalBody(step *scenarios.Step) (body []byte, given bool, err error) {
	switch {
	case step.Body != nil:
		return []byte(*step.Body), true, nil
	case step.BodyBase64 != nil:
		body, err = decodeBase64(*step.BodyBase64)
		return body, true, err
	}
	return nil, false, nil
}

// rawRequest returns the bytes of a step that spells out its whole request, or nil.
func rawRequest(step *scenarios.Step) ([]byte, error) {
	switch {
	case step.RawBase64 != "":
		return decodeBase64(step.RawBase64)
	case step.Raw == "":
		return nil, nil
	}
	head, body, _ := strings.Cut(strings.ReplaceAll(step.Raw, "\r\n", "\n"), "\n\n")
	return []byte(strings.ReplaceAll(strings.TrimRight(head, "\n"), "\n", "\r\n") + "\r\n\r\n" + body), nil
}

// describe is the "sent" line of a report: the request, who sent it, and what was special about it.
func describe(step *scenarios.Step, request, actor, special string) string {
	sent := request + " by " + actor
	if step.Says != "" {
		return sent + ", " + step.Says
	}
	var details []string
	if special != "" {
		details = append(details, special)
	}
	if step.Token != "" && step.Token != "valid" {
		details = append(details, "token "+step.Token)
	}
	if step.Protection != "" {
		details = append(details, describeProtection(step.Protection))
	}
	if step.AssertedAs != "" {
		details = append(details, "asserted as "+step.AssertedAs)
	}
	for _, calling := range []string{step.CallingUser, step.CallingGroup} {
		if calling != "" {
			details = append(details, "on behalf of "+calling)
		}
	}
	for _, header := range step.Headers {
		switch {
		case header.Value == nil:
			details = append(details, "no "+header.Key)
		case strings.EqualFold(header.Key, "Authorization"):
			details = append(details, "its own Authorization")
		default:
			details = append(details, fmt.Sprintf("%s: %s", header.Key, *header.Value))
		}
	}
	return strings.Join(append([]string{sent}, details...), ", ")
}
