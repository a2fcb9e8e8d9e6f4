package target

import (
	"net"
	"strconv"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
)

// checkLocalSIP checks the local address that a server has for itself.
func (t *Target) checkLocalSIP(s *Server) error {
	if s.SIPListen != "" {
		_, port, _ := net.SplitHostPort(s.SIPListen)
		if _, err := strconv.ParseUint(port, 10, 16); err != nil {
			return t.Where(s.Kind, "sip_listen").Errorf("%q is not host:port or :port; port 0 takes a free one", s.SIPListen)
		}
	}
	if s.SIPAdvertise != "" {
		if _, err := sipmsg.ParseURI("sip:" + s.SIPAdvertise); err != nil || strings.ContainsAny(s.SIPAdvertise, "@;/?") {
			return t.Where(s.Kind, "sip_advertise").Errorf("%q is not host or host:port", s.SIPAdvertise)
		}
	}
	return nil
}
