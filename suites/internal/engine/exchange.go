package engine

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/internal/xcap/httpwire"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	record "github.com/mcxspec/mcxspec/suites/internal/transcript"
)

type exchange = record.Exchange

// send makes one exchange and records it. No answer is never a verdict on a requirement: the cause may
// be the network, or another scenario's request that took the server down.
func (e *execution) send(ctx context.Context, actor, phase string, request httpwire.Request, node bool) (*exchange, error) {
	if cause := e.server.http.down(); cause != "" && phase != phaseCleanUp {
		return nil, inconclusive(nil, "%s", cause)
	}
	kinds := e.httpKinds(request)
	// What puts a document back is always tried, and with no budget.
	if phase != phaseCleanUp {
		if cause := e.server.stalls.cause(kinds...); cause != "" {
			return nil, inconclusive(nil, "%s", cause)
		}
		request.Budget = &e.stage.large
	}
	var seen []wire.Message
	started := time.Now()
	response, err := e.server.client.Do(ctx, request, func(m wire.Message) { seen = append(seen, m) })
	took := time.Since(started)
	x := &exchange{Request: record.FromHTTPRequest(request)}
	if err == nil {
		x.Response = record.FromHTTPResponse(response)
	}
	failure, _ := errors.AsType[*httpwire.Error](err)
	malformed := failure != nil && failure.Kind == httpwire.Malformed
	for i, message := range seen {
		recorded := entry{Message: message, local: actor, remote: e.server.Kind, phase: phase, outer: true}
		if message.Inbound && i == len(seen)-1 && (err == nil || malformed) {
			answer := cmp.Or(x.Response, &judge.Message{HTTP: true, Problem: message.Problem})
			recorded.http = &judge.Observation{Request: x.Request, Message: answer, Node: node}
		}
		if index := e.transcript.add(recorded); index >= 0 {
			x.Evidence = append(x.Evidence, index)
		}
	}
	halt := inconclusive(x.Evidence, "%s got no usable answer: %v", request.Method, err)
	switch {
	case err == nil:
		e.server.stalls.clear(kinds...)
		return x, nil
	case failure == nil:
		return nil, err
	case failure.Kind == httpwire.TooLarge:
		// Size goes with the document, so the same method on other usages goes on.
		if len(kinds) > 0 {
			e.stalled(err.Error(), kinds[len(kinds)-1])
		}
	case !malformed:
		halt.Unanswered = len(seen) > 0
		if cause := e.stage.httpSilence(ctx, e.server, request.Method+" "+request.Target+" in "+e.job.ID, err); cause != "" {
			halt.Reason = cause
			return nil, halt
		}
		// A server that hangs and then closes the connection costs as much as one that never does.
		if failure.Kind == httpwire.Timeout || took >= min(e.stage.target.Timeouts.HTTP, time.Second) {
			e.stalled(err.Error(), kinds...)
		}
	}
	return nil, halt
}
