// Package reference runs conforming servers in memory, into which named faults and legal variations can be injected.
package reference

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/url"
	"slices"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/nearest"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/simulators/reference/faults"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/keyring"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/mcptt"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
	"github.com/mcxspec/mcxspec/simulators/reference/variations"
)

const freeLoopbackPort = "127.0.0.1:0"

// Options set up the servers. The zero value gives conforming servers on free loopback ports.
type Options struct {
	// HTTP and SIP are the addresses to listen on, as host:port. SIP listens on UDP and TCP.
	HTTP, SIP string
	// MCPTT is the SIP address of the MCPTT server. The default is a free port on the host of SIP.
	MCPTT string
	// PlainHTTP turns TLS off.
	PlainHTTP bool
	// AdvertiseXCAPRoot is the XCAP root that the target and NOTIFYs name, for a server behind a proxy.
	AdvertiseXCAPRoot string
	// Edition is that of TS 24.484. The default is the one that a fault needs, or else 18.1.0+cr0252.
	Edition string
	// Faults are names from faults.All.
	Faults []string
	// Variations are names from variations.All, or "all".
	Variations []string
	// ReadOnly has the CMS refuse every write. Its target then holds static tokens, and a hook that runs this program as "serve change".
	ReadOnly bool
}

// Servers are running servers.
type Servers struct {
	faults     []string
	variations []string
	edition    usage.Edition
	key        *accesstoken.Key
	keyring    *keyring.Keyring
	xcapRoot   string
	web        *webServer
	sip, mcptt *sipServer
	notifier   *notifier.Notifier
	// backOffice is nil unless the CMS is read-only.
	backOffice *backOffice
}

// Start returns once the servers listen.
func Start(options Options) (*Servers, error) {
	effects, edition, err := options.resolve()
	if err != nil {
		return nil, err
	}
	s := &Servers{faults: slices.Clone(options.Faults), edition: edition}
	chosen, err := variations.Named(options.Variations)
	if err != nil {
		return nil, err
	}
	var everywhere tamper.Effects // how a server spells SIP is no matter of its kind
	for _, variation := range chosen {
		s.variations, effects, everywhere = append(s.variations, variation.Name), append(effects, variation.Effect), append(everywhere, variation.Effect)
	}
	if s.key, err = accesstoken.GenerateKey(accesstoken.ES256); err != nil {
		return nil, err
	}
	if s.web, err = listenHTTP(options); err != nil {
		return nil, err
	}
	s.xcapRoot = cmp.Or(options.AdvertiseXCAPRoot, s.web.root)
	s.keyring = keyring.New(effects.Off())
	policy, err := cms.New(cms.Config{Edition: edition, Key: s.key, Keyring: s.keyring, XCAPRoot: s.xcapRoot, Off: effects.Off(), Review: effects.Review})
	if err == nil {
		s.sip, err = listenSIP(cmp.Or(options.SIP, freeLoopbackPort), effects.Off().Enforces(tamper.OnePort))
	}
	if err != nil {
		return nil, errors.Join(err, s.web.listener.Close())
	}

	store := xcap.NewStore(policy.Provision)
	store.Tag = effects.Tag()
	policy.Consult(store)
	s.notifier = notifier.New(notifier.Config{
		Store:     store,
		XCAPRoot:  s.xcapRoot,
		HostPort:  s.sip.HostPort(),
		Procedure: effects.Procedures(policy.Procedure),
		Off:       effects.Off(),
		Send:      effects.Sender(s.sip.send),
	})
	wrapped := tamper.Server{Store: store, Key: s.key}
	handler := xcap.NewHandler(store, policy, effects.Off())
	if options.ReadOnly {
		handler = refuseWrites(handler)
		s.backOffice, err = openBackOffice(policy, s.key)
	}
	s.web.serve(s.key, effects.HTTP(wrapped, handler))
	s.sip.serve(effects.SIP(wrapped, cms.SignFailures(s.notifier.Handle)))
	if err == nil {
		s.mcptt, err = listenSIP(cmp.Or(options.MCPTT, net.JoinHostPort(s.sip.LocalAddr().Addr().String(), "0")), true)
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	s.mcptt.serve(everywhere.SIP(wrapped, effects.MCPTT(mcptt.New(mcptt.Config{Key: s.key, Keyring: s.keyring, Off: effects.Off()}).Handle)))
	return s, nil
}

// Close stops the servers and waits for their goroutines.
func (s *Servers) Close() error {
	s.notifier.Close()
	return errors.Join(s.backOffice.close(), s.web.close(), s.sip.close(), s.mcptt.close())
}

// resolve checks the options, looks up the faults, and settles what they need of the server.
func (o *Options) resolve() (tamper.Effects, usage.Edition, error) {
	if root, err := url.Parse(o.AdvertiseXCAPRoot); o.AdvertiseXCAPRoot != "" &&
		(err != nil || root.Host == "" || root.Scheme != "http" && root.Scheme != "https") {
		return nil, "", fmt.Errorf("the XCAP root to advertise, %q, is no http or https URL", o.AdvertiseXCAPRoot)
	}
	if o.Edition != "" && !slices.Contains(usage.Editions(), usage.Edition(o.Edition)) {
		return nil, "", fmt.Errorf("unknown edition %q; the editions are %v", o.Edition, usage.Editions())
	}
	all := faults.All()
	var names []string
	for _, fault := range all {
		names = append(names, fault.Name)
	}
	var effects tamper.Effects
	for _, name := range slices.Compact(slices.Sorted(slices.Values(o.Faults))) {
		i := slices.Index(names, name)
		if i < 0 {
			return nil, "", fmt.Errorf("unknown fault %q%s", name, nearest.Hint(name, names))
		}
		if o.Edition = cmp.Or(o.Edition, all[i].Edition); all[i].Edition != "" && all[i].Edition != o.Edition {
			return nil, "", fmt.Errorf("the fault %q needs edition %s, not %s", name, all[i].Edition, o.Edition)
		}
		effects, o.PlainHTTP = append(effects, all[i].Effect), o.PlainHTTP || all[i].PlainHTTP
	}
	return effects, cmp.Or(usage.Edition(o.Edition), usage.DefaultEdition), nil
}
