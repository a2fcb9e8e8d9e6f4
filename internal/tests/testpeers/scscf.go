package testpeers

import (
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"testing"

	"github.com/mcxspec/mcxspec/internal/tests/testenv"
)

// diameterPeer has one worker, so that a vector is stored before the next is challenged with.
const diameterPeer = `<?xml version="1.0"?>
<DiameterPeer FQDN="scscf.example.com" Realm="example.com" Vendor_Id="10415" Product_Name="CDiameterPeer" AcceptUnknownPeers="0"
  DropUnknownOnDisconnect="1" Tc="30" Workers="1" QueueLength="32" ConnectTimeout="5" TransactionTimeout="30" SessionsHashSize="16"
  DefaultAuthSessionTimeout="60" MaxAuthSessionTimeout="60">
  <Peer FQDN="127.0.0.1" Realm="example.com" port="%d"/>
  <Auth id="16777216" vendor="10415"/>
  <SupportedVendor vendor="10415"/>
  <DefaultRoute FQDN="127.0.0.1" metric="10"/>
</DiameterPeer>`

// SCSCF is Kamailio as the S-CSCF of example.com. Each subscriber has the keys SubscriberK and SubscriberOP.
type SCSCF struct {
	// Clients and Servers are the host:port at which each enter, on UDP and TCP.
	Clients, Servers string
	// Log is as that of a Core.
	Log string
}

// KamailioSCSCF starts an SCSCF and its HSS. It sends initial requests for cms.* and gms.* to the loopback host:port
// of those servers, and all others to mcptt.
func KamailioSCSCF(t testing.TB, cms, gms, mcptt string) SCSCF {
	t.Helper()
	testenv.Installed(t, "/usr/lib/*/kamailio/modules/ims_auth.so")
	s, dir, h := SCSCF{Clients: FreeAddress(t), Servers: FreeAddress(t)}, t.TempDir(), startHSS(t)
	check(t, os.WriteFile(filepath.Join(dir, "diameter.xml"), fmt.Appendf(nil, diameterPeer, h.port), 0o600))
	_, port, _ := net.SplitHostPort(s.Servers)
	defines := []string{"UDP_SERVERS=udp:" + s.Servers, "TCP_SERVERS=tcp:" + s.Servers, "SERVERS_PORT=" + port, fmt.Sprintf("DIAMETER=%q", filepath.Join(dir, "diameter.xml"))}
	for name, address := range map[string]string{"OWN_URI": s.Clients, "TO_CMS": cms, "TO_GMS": gms, "TO_MCPTT": mcptt} {
		defines = append(defines, fmt.Sprintf("%s=%q", name, "sip:"+address))
	}
	p, err := startKamailio(t, dir, "scscf.cfg", s.Clients, defines...)
	check(t, err)
	check(t, p.await(func() error {
		if !h.open.Load() {
			return errors.New("it has not connected to the HSS")
		}
		return nil
	}))
	s.Log = p.log
	return s
}
