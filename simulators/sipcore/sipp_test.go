package sipcore

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/tests/testpeers"
)

func TestSubscriptionToSIPp(t *testing.T) {
	for _, notifyFirst := range []bool{false, true} {
		t.Run(fmt.Sprint("NOTIFY first ", notifyFirst), func(t *testing.T) {
			r := newRig(t)
			sipp := testpeers.SIPpNotifier(t, testpeers.Notification{
				BeforeResponse: notifyFirst, XCAPRoot: "http://127.0.0.1/xcap-root/", Sel: "auid/global/index", ETag: "e1",
			})
			d := r.dialog(must(sipnet.ParseAddr("udp:" + sipp.SIP)))
			_, res, err := d.Send(r.ctx, subscribe())
			if exit := sipp.Wait(); err != nil || exit != nil {
				t.Fatalf("SUBSCRIBE: %v; SIPp: %v", err, exit)
			}
			want(t, "status", res.Status, 200)
			want(t, "body", strings.Contains(string(must(d.AwaitNotify(r.ctx, 0)).Message.Body), `new-etag="e1"`), true)
			r.wantArrivals(t, notifyFirst)
		})
	}
}
