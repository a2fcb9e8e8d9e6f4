package reference

import (
	"cmp"
	"errors"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// cmsServer is the running CMS. What has not started is nil.
type cmsServer struct {
	xcapRoot string
	web      *webServer
	sip      *sipServer
	policy   *cms.CMS
	store    *xcap.Store
	notifier *notifier.Notifier
	// backOffice is nil unless the CMS is read-only.
	backOffice *backOffice
}

func (s *Servers) startCMS() error {
	c, effects, key := &s.cms, s.setup.onCMS, s.setup.key
	c.xcapRoot = cmp.Or(s.setup.AdvertiseXCAPRoot, c.web.root.String())
	policy, err := cms.New(cms.Config{
		Edition: usage.Edition(s.setup.Edition), Key: key, Keyring: s.keyring, XCAPRoot: c.xcapRoot, Off: effects.Off(), Review: effects.Review,
		Roster: s.setup.folder.Roster, OwnLists: s.setup.Lab != nil, Addresses: s.addresses(),
	})
	if err != nil {
		return err
	}
	if c.sip, err = listenSIP(cmp.Or(s.setup.SIP, freeLoopbackPort), effects.Off().Enforces(tamper.OnePort), s.serverTap()); err != nil {
		return err
	}
	c.policy, c.store = policy, xcap.NewStore(policy.Provision)
	c.store.Tag = effects.Tag()
	policy.Consult(c.store)
	c.notifier = notifier.New(notifier.Config{
		Store:     c.store,
		XCAPRoot:  c.xcapRoot,
		HostPort:  c.sip.HostPort(),
		Procedure: effects.Procedures(policy.Procedure),
		Off:       effects.Off(),
		Send:      effects.Sender(c.sip.send),
	})
	wrapped := tamper.Server{Store: c.store, Key: key}
	handler := xcap.NewHandler(c.store, policy)
	if s.setup.ReadOnly {
		handler = refuseWrites(handler)
		c.backOffice, err = openBackOffice(policy, key, s.setup.folder.Roster)
	}
	s.serveWeb(c.web, effects.HTTP(wrapped, handler), func(xcap.Selector) string { return cms.Admin })
	c.sip.serve(effects.SIP(wrapped, cms.SignFailures(c.notifier.Handle)))
	return err
}

func (c *cmsServer) close() error {
	if c.notifier != nil {
		c.notifier.Close()
	}
	return errors.Join(c.backOffice.close(), c.web.close(), c.sip.close())
}
