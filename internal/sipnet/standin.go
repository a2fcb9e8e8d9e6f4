package sipnet

import (
	"log/slog"
	"net"

	"github.com/emiago/sipgo/sip"
)

// standIns are all that sipgo's state machines need of a message: its transport or its class.
type standIns struct {
	datagram, reliable *sip.Request
	provisional        *sip.Response
	log                *slog.Logger
}

func newStandIns() standIns {
	request := func(transport string) *sip.Request {
		r := sip.NewRequest(sip.OPTIONS, sip.Uri{})
		r.SetTransport(transport)
		return r
	}
	return standIns{
		datagram: request("UDP"), reliable: request("TCP"),
		provisional: sip.NewResponse(sip.StatusTrying, ""),
		log:         slog.New(slog.DiscardHandler),
	}
}

// onWrite is a sip.Connection that tells us when a transaction wants its message sent.
type onWrite func()

func (f onWrite) WriteMsg(sip.Message) error { f(); return nil }
func (onWrite) LocalAddr() net.Addr          { return nil }
func (onWrite) Ref(int) int                  { return 1 }
func (onWrite) TryClose() (int, error)       { return 1, nil }
func (onWrite) Close() error                 { return nil }

func isProvisional(status int) bool { return status/100 == 1 }
