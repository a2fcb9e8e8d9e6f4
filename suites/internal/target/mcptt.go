package target

import (
	"errors"

	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

// MCPTTKeys describe an MCPTT server, which speaks SIP alone.
type MCPTTKeys struct {
	Pos           yamlfile.Pos
	SIP           string               `key:"sip,required" doc:"Where it takes SIP, such as udp:mcptt.example.com:5060."`
	SIPTransports []string             `key:"sip_transports" enum:"udp|tcp|tls" doc:"The transports that it takes on that port. The default is udp and tcp, or tls alone."`
	SIPListen     string               `key:"sip_listen" doc:"The local host:port or :port from which we speak SIP to it. The default is core.listen, on the address that leads to this server."`
	SIPAdvertise  string               `key:"sip_advertise" doc:"The host or host:port under which it reaches sip_listen."`
	PSI           string               `key:"psi" doc:"Its public service identity, to which a third-party REGISTER goes. The default is sip:mcptt@ and the SIP host."`
	PublishTo     string               `key:"publish_to" enum:"user|psi" doc:"The Request-URI of a PUBLISH: the user's public identity (the default), or psi."`
	Authorization PublishAuthorization `key:"authorization" doc:"Where it checks who is asking. Scenarios about a check that is off are skipped."`
	Binding       *Hook                `key:"binding" doc:"A command that prints the MCPTT ID that is bound to the public user identity {sip_uri}, or nothing. Without it, a PUBLISH without a token shows the binding."`
	Unbind        *Hook                `key:"unbind" doc:"A command that removes the binding of {sip_uri}, for a server that keeps it after its registration or publication has ended."`
}

// PublishAuthorization says whether an MCPTT server checks who publishes.
type PublishAuthorization struct {
	Publish *bool `key:"publish" doc:"On PUBLISH. The default is true."`
}

func (t *Target) loadMCPTT() error {
	keys := t.MCPTT
	s := &Server{Kind: "mcptt", ServerKeys: ServerKeys{
		Pos: keys.Pos, SIP: keys.SIP, SIPTransports: keys.SIPTransports, SIPListen: keys.SIPListen, SIPAdvertise: keys.SIPAdvertise,
		PSI: keys.PSI, Authorization: Authorization{Publish: keys.Authorization.Publish},
	}}
	if err := t.loadSIP(s); err != nil {
		return err
	}
	if s.Address == nil {
		return t.Where(s.Kind).Errorf(`the key "sip" is missing`)
	}
	t.Servers = append(t.Servers, s)
	var mistakes []error
	for _, hook := range []*Hook{keys.Binding, keys.Unbind} {
		if hook != nil {
			mistakes = append(mistakes, t.checkHookCommand(hook.Pos, hook.Command, []string{"sip_uri", "user", "scenario"}))
		}
	}
	return errors.Join(mistakes...)
}
