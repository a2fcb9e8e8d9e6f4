package sipcore

import (
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipua"
)

// ThirdPartyRegister tells the server at uri that an identity has registered with the core (TS 24.229 5.4.1.7).
// Its body is the client's own REGISTER.
func ThirdPartyRegister(core, uri, identity string, register *sipmsg.Message) sipua.Request {
	return sipua.Request{
		Method: "REGISTER", URI: uri, From: core, To: identity,
		Headers: []sipmsg.Header{{Name: "Expires", Value: register.Get("Expires")}, {Name: "P-Charging-Vector", Value: "icid-value=" + sipmsg.Token()}},
		Parts:   []sipmsg.Part{{ContentType: "message/sip", Body: register.Bytes()}},
	}
}
