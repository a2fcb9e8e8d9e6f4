package judge

import (
	"net/url"
	"testing"
	"time"

	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
)

func TestChangesWithoutPreviousETagFormNoChainAndStillHaveARate(t *testing.T) {
	t.Parallel()
	o := &Observation{Root: &url.URL{}}
	for i, etag := range []string{"a", "b", "c"} {
		diff := &xcapdiff.Diff{Entries: []xcapdiff.Entry{{Kind: xcapdiff.Document, Sel: "a/global/index", NewETag: etag}}}
		o.Notifies = append(o.Notifies, Notification{Message: &Message{Time: time.Unix(int64(i), 0)}, Diff: diff})
	}
	if chain := etagChain(o, nil); !chain.unknown {
		t.Errorf("the chain is %+v", chain)
	}
	if rate := throttled(o, nil); rate.value != false {
		t.Errorf("the rate is %+v", rate)
	}
}
