package judge

import (
	"net/url"

	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// clientModel follows what clients send, and what they have been told.
type clientModel struct {
	known func(transcript.Entry) bool
	root  func(server string) *url.URL
}

func newClientModel(missionCritical func(transcript.Entry) bool, root func(string) *url.URL) *clientModel {
	return &clientModel{known: missionCritical, root: root}
}

// read takes the next entry of either direction. Its sightings have no server.
func (c *clientModel) read(e transcript.Entry) []sighting {
	if e.Inbound || e.Retransmission || e.SIP == nil {
		return nil
	}
	kind := "client-response"
	if e.SIP.IsRequest() {
		kind = "client-request"
	}
	m := &Message{Message: *e.SIP, Raw: e.Raw, Problem: e.Problem, Time: e.Time}
	return []sighting{{kind: kind, observation: &Observation{Request: m, Message: m}, entries: []transcript.Entry{e}}}
}
