package engine

import (
	"errors"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sip/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sip/sipua"
	"github.com/mcxspec/mcxspec/internal/xml/xmlprotect"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
)

// protectInDialog protects a step's request, and has the dialog keep a new CSK.
func (e *execution) protectInDialog(s *subscription, step *scenarios.Step, actor string, request *sipua.Request) (err error) {
	if step.Protection != "" && (step.Body != nil || step.BodyBase64 != nil || step.Raw+step.RawBase64 != "") {
		return errors.New("a body or request that is spelt out is sent as it is, so it cannot have protection")
	}
	if request.Parts, s.csk, err = e.protect(actor, step.Protection, s.csk, request.Parts); s.csk == nil {
		return err
	}
	e.stage.protector.dialogs.Store(s.dialog.CallID(), s.csk)
	for i, header := range request.Headers {
		if header.Is("Accept") {
			// A signed NOTIFY has two parts, which a server may send only if they are accepted (RFC 6665 3.2.1).
			request.Headers[i].Value += ", multipart/mixed, " + xmlprotect.SignatureMediaType
		}
	}
	return err
}

// of returns the CSK of a dialog, or nil.
func (p *protector) of(callID string) *csk {
	stored, _ := p.dialogs.Load(callID)
	key, _ := stored.(*csk)
	return key
}

// open returns the parts of a server's message in clear, and how they were protected. A bad signature is no reason
// not to read on. Parts that do not decrypt are returned as they came, with an error. Without a CSK nothing is done.
func (c *csk) open(m *sipmsg.Message) ([]sipmsg.Part, *judge.Protection, error) {
	parts, err := m.Parts()
	if c == nil {
		return parts, nil, err
	}
	found := &judge.Protection{UserID: c.used.UserID}
	if err != nil {
		found.Unverified, found.Undecrypted = err.Error(), err.Error()
		return nil, found, err
	}
	key := c.carried
	opened, err := key.Decrypt(parts)
	if err != nil && c.used != key {
		key = c.used
		opened, err = key.Decrypt(parts)
	}
	if err := key.Verify(parts); err != nil {
		found.Unverified = err.Error()
	}
	if err != nil {
		found.Undecrypted = err.Error()
		return parts, found, err
	}
	for _, node := range opened.Clear {
		found.Clear = append(found.Clear, node.Name)
	}
	found.Encrypted = len(opened.Encrypted) > 0
	return slices.DeleteFunc(opened.Parts, func(part sipmsg.Part) bool {
		return sipmsg.SameMediaType(part.ContentType, xmlprotect.SignatureMediaType)
	}), found, nil
}

// describeProtection is a step's protection in the words of a report.
func describeProtection(protection string) string {
	if protection == "valid" {
		return "protected"
	}
	return "protected, with the defect " + strings.ReplaceAll(protection, "-", " ")
}
