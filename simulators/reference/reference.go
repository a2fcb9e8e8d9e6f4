// Package reference runs conforming servers in memory, into which named faults and legal variations can be injected.
package reference

import (
	"cmp"
	"errors"

	"github.com/mcxspec/mcxspec/simulators/reference/internal/keyring"
)

const freeLoopbackPort = "127.0.0.1:0"

// Servers are running servers.
type Servers struct {
	setup *setup
	// keyring is that of the CMS and the MCPTT server.
	keyring *keyring.Keyring
	// caPEM is nil without TLS.
	caPEM []byte
	cms   cmsServer
	gms   gmsServer
	mcptt *sipServer
}

// Start returns once the servers listen.
func Start(options Options) (*Servers, error) {
	setup, err := options.resolve()
	if err != nil {
		return nil, err
	}
	s := &Servers{setup: setup, keyring: keyring.New(setup.onCMS.Off())}
	for _, start := range []func() error{s.listenHTTP, s.startCMS, s.startMCPTT, s.startGMS} {
		if err := start(); err != nil {
			return nil, errors.Join(err, s.Close())
		}
	}
	return s, nil
}

func (s *Servers) listenHTTP() (err error) {
	if s.cms.web, err = listenHTTP(s.setup.HTTP, s.setup.onCMS); err != nil {
		return err
	}
	if s.gms.web, err = listenHTTP(cmp.Or(s.setup.GMSHTTP, beside(s.setup.HTTP)), s.setup.onGMS); err != nil || s.setup.PlainHTTP {
		return err
	}
	s.caPEM, err = secure(s.setup.AdvertiseXCAPRoot, s.cms.web, s.gms.web)
	return err
}

// Close stops the servers and waits for their goroutines.
func (s *Servers) Close() error { return errors.Join(s.cms.close(), s.gms.close(), s.mcptt.close()) }
