package sipcore

import (
	"bytes"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/internal/testenv"
	"github.com/mcxspec/mcxspec/internal/wire"
)

func TestSubscriptionToSIPp(t *testing.T) {
	sipp := testenv.Tool(t, "sipp")
	for scenario, notifyFirst := range map[string]bool{"notify-after.xml": false, "notify-first.xml": true} {
		t.Run(scenario, func(t *testing.T) {
			r := newRig(t)
			placeholder := newServer(t, nil)
			placeholder.Close()
			server := placeholder.Addr(wire.UDP)

			var output bytes.Buffer
			cmd := exec.CommandContext(r.ctx, sipp, "-sf", must(filepath.Abs(filepath.Join("testdata", scenario))),
				"-p", strconv.Itoa(server.Port), "-i", "127.0.0.1", "-mi", "127.0.0.1", "-ci", "127.0.0.1", "-bind_local", "-m", "1", "-nostdin")
			cmd.Dir, cmd.Stdout, cmd.Stderr = t.TempDir(), &output, &output
			if err := cmd.Start(); err != nil {
				t.Fatal(err)
			}
			// The core retransmits until SIPp listens. SIPp succeeds only if its NOTIFY gets the 200.
			d := r.dialog(server)
			_, res, err := d.Send(r.ctx, subscribe())
			if exit := cmd.Wait(); err != nil || exit != nil {
				t.Fatalf("SUBSCRIBE: %v; SIPp: %v\n%s", err, exit, &output)
			}
			want(t, "status", res.Status, 200)
			want(t, "body", strings.Contains(string(must(d.AwaitNotify(r.ctx, 0)).Message.Body), `new-etag="e1"`), true)
			r.wantArrivals(t, notifyFirst)
		})
	}
}
