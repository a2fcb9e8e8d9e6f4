// Package reference runs conforming servers in memory, into which named faults and legal variations can be injected.
package reference

import (
	"cmp"
	"errors"
	"sync/atomic"

	"github.com/mcxspec/mcxspec/simulators/reference/internal/keyring"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/provoke"
	"github.com/mcxspec/mcxspec/simulators/sipcore"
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
	// core is nil unless the lab has one.
	core *sipcore.Front
	// provoker is nil unless somebody listens to the lab.
	provoker *provoke.Provoker
	// inner is the address with which the core signs its requests to the servers.
	inner atomic.Pointer[string]
	// exchanges numbers the HTTP requests.
	exchanges atomic.Uint64
	started   atomic.Bool
}

// Start returns once the servers listen.
func Start(options Options) (*Servers, error) {
	setup, err := options.resolve()
	if err != nil {
		return nil, err
	}
	s := &Servers{setup: setup, keyring: keyring.New(setup.onCMS.Off())}
	for _, start := range []func() error{s.prepareProvoker, s.listenHTTP, s.startCMS, s.startMCPTT, s.startGMS, s.startLab} {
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
func (s *Servers) Close() error {
	return errors.Join(s.closeLab(), s.cms.close(), s.gms.close(), s.mcptt.close())
}
