package play

import (
	"encoding/base64"
	"fmt"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/scenarios"
)

// LongestExpiryWait bounds a wait that counts from an expiry, whatever the server granted.
const LongestExpiryWait = 10 * time.Minute

// LiteralBody returns the body that a step spells out, if it does.
func LiteralBody(step *scenarios.Step) (body []byte, given bool, err error) {
	switch {
	case step.Body != nil:
		return []byte(*step.Body), true, nil
	case step.BodyBase64 != nil:
		body, err = decodeBase64(*step.BodyBase64)
		return body, true, err
	}
	return nil, false, nil
}

// RawRequest returns the bytes of a step that spells out its whole request, or nil.
func RawRequest(step *scenarios.Step) ([]byte, error) {
	switch {
	case step.RawBase64 != "":
		return decodeBase64(step.RawBase64)
	case step.Raw == "":
		return nil, nil
	}
	head, body, _ := strings.Cut(strings.ReplaceAll(step.Raw, "\r\n", "\n"), "\n\n")
	return []byte(strings.ReplaceAll(strings.TrimRight(head, "\n"), "\n", "\r\n") + "\r\n\r\n" + body), nil
}

func decodeBase64(text string) ([]byte, error) {
	decoded, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(text), ""))
	if err != nil {
		return nil, fmt.Errorf("this is not base64: %w", err)
	}
	return decoded, nil
}

// Override returns the edit that gives a SIP request the step's own body and header fields.
func Override(step *scenarios.Step) (func(*sipmsg.Message), error) {
	body, given, err := LiteralBody(step)
	return func(m *sipmsg.Message) {
		if given {
			m.Body = body
		}
		for _, header := range step.Headers {
			if header.Value == nil {
				m.Del(header.Key)
			} else {
				m.Set(header.Key, *header.Value)
			}
		}
	}, err
}
