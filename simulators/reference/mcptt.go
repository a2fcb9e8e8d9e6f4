package reference

import (
	"cmp"

	"github.com/mcxspec/mcxspec/simulators/reference/internal/mcptt"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
)

func (s *Servers) startMCPTT() (err error) {
	if s.mcptt, err = listenSIP(cmp.Or(s.setup.MCPTT, beside(s.setup.SIP)), true, s.serverTap()); err != nil {
		return err
	}
	effects := s.setup.onCMS
	server := mcptt.New(mcptt.Config{Key: s.setup.key, Keyring: s.keyring, Off: effects.Off(), Roster: s.setup.folder.Roster})
	// How a server spells SIP is no matter of its kind.
	s.mcptt.serve(s.setup.everywhere.SIP(tamper.Server{Store: s.cms.store, Key: s.setup.key}, effects.MCPTT(server.Handle)))
	return nil
}
