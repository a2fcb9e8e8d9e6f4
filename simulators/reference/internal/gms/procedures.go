package gms

import (
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
)

// relay is the state of the subscriptions that the GMS holds at others.
type relay struct{}

func (g *GMS) startRelay() {
	g.notifier = notifier.New(notifier.Config{
		Store:     g.store,
		XCAPRoot:  g.config.XCAPRoot,
		HostPort:  g.config.Endpoint.HostPort(),
		Procedure: g.config.Procedures(g.procedure),
		Off:       g.config.Off,
		Send:      g.config.Send,
	})
}

func (g *GMS) closeRelay() { g.notifier.Close() }

// procedure returns the procedure at a Request-URI, or nil.
func (g *GMS) procedure(sipmsg.URI) notifier.Procedure { return nil }

// notified answers a NOTIFY.
func (g *GMS) notified(req notifier.Request) notifier.Answer { return g.notifier.Handle(req) }
