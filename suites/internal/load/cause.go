package load

import (
	"context"
	"errors"

	"github.com/mcxspec/mcxspec/internal/sipnet"
)

// The causes that several workloads share.
const (
	noToken       = "no access token"
	foreignNotify = "NOTIFY does not match the dialog"
	endedByServer = "the server ended the subscription"
)

// unanswered words a request's failure as a cause. ctx is that of the flows.
func (s *session) unanswered(ctx context.Context, request string, err error) string {
	switch {
	case ctx.Err() != nil && !s.gone.Load():
		return cutShort
	case ctx.Err() != nil, errors.Is(err, context.DeadlineExceeded), errors.Is(err, sipnet.ErrTimeout):
		return request + " got no answer"
	}
	return request + " failed: " + err.Error()
}
