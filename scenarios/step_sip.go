package scenarios

import "time"

// SIPKeys are the keys of a step that speaks SIP.
type SIPKeys struct {
	Subscription string   `key:"subscription" doc:"A name, where a scenario has several subscriptions. The default is the latest."`
	To           string   `key:"to" enum:"proxy|psi|xcap-root|direct" doc:"Which of the target's identities a SUBSCRIBE is for. The default is proxy for a client and psi for a server."`
	URI          string   `key:"uri" doc:"A Request-URI, in place of the target's."`
	Method       string   `key:"method" doc:"The method of a sip step."`
	Transport    string   `key:"transport" enum:"udp|tcp|tls" doc:"A SIP transport, in place of the target's first."`
	Resources    []string `key:"resources" doc:"The resource list: names of documents, or URIs. An empty list sends none."`
	AssertedAs   string   `key:"asserted-as" doc:"Another actor, whose identity the network asserts for this request."`
	CallingUser  string   `key:"calling-user" doc:"An actor to name in <mcptt-calling-user-id>."`
	CallingGroup string   `key:"calling-group" doc:"A group ID to name in <mcptt-calling-group-id>."`
	Answer       string   `key:"answer" doc:"The status with which NOTIFYs are answered from this step on, or 'nothing'."`
	Contact      string   `key:"contact" doc:"The user part of our Contact from this step on."`
	Spelling     string   `key:"spelling" enum:"plain|compact|folded|upper-case|quoted-boundary" doc:"A legal way to write the request. Its dialog bypasses the core, which would rewrite it."`
	Protection   string   `key:"protection" enum:"valid|no-csk|wrong-key|other-server|bad-eccsi-signature|altered-body" doc:"Encrypts and signs the request under a new CSK, which its dialog keeps: properly, or with one defect."`
	Twice        bool     `key:"twice" doc:"Sends the request again once it is answered, as if the answer were lost. It goes over UDP, and bypasses the core."`

	Lifetime time.Duration `key:"lifetime" doc:"The Expires to ask for. After a 423 the request is sent again with the server's Min-Expires."`
	From     string        `key:"from" enum:"expiry|replaced-expiry|last-notify" doc:"When an await's time starts: as the subscription runs out, as it would have without its last refresh, or at the scenario's latest NOTIFY."`
	Within   time.Duration `key:"within" doc:"Adds this much to the wait for NOTIFYs, an HTTP response or a request to the partner, for a timer that must run out first."`
	Until    *Conditions   `key:"until" doc:"Ends an await as soon as this holds. The default is the first NOTIFY."`
}
