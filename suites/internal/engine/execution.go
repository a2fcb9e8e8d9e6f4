package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sip/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/httpwire"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/custody"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	record "github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// execution is one scenario being played.
type execution struct {
	stage     *Stage
	catalogue *scenarios.Catalogue
	job       *Job
	server    *server
	cast      target.Cast
	unique    string

	transcript    *transcript
	documents     map[string]*document
	custody       *custody.Case
	subscriptions []*subscription
	// current is the subscription of the latest SIP step.
	current *subscription
	// users are those whose registrations, publications or binding the scenario has touched.
	users []*serviceUser
	// inbox is nil in a scenario in which the partner receives nothing.
	inbox *inbox
	saved map[string]saved
	// served holds the actors that the server has answered with a 2xx.
	served map[string]bool
	checks []reports.Check
	// finished is set by a step's finish-if.
	finished bool
	// cleaningUp is set once the steps are over. What follows may lack its controls, so it gets no unasked check.
	cleaningUp bool
}

type halt = record.Halt

func inconclusive(evidence []int, format string, args ...any) *halt {
	return record.Inconclusive(evidence, format, args...)
}

// played is a step's observation, with what the report needs to show it.
type played struct {
	*judge.Observation
	actor, sent string
	evidence    []int
	// defaulted names a default of the target that the request relied on.
	defaulted string
	// awaited names a wait for anything but a NOTIFY.
	awaited string
}

func (p *played) answer() string {
	if p.Message == nil {
		return p.Missing
	}
	return p.Message.Summary()
}

func newExecution(s *Stage, catalogue *scenarios.Catalogue, j *Job, cast target.Cast) *execution {
	e := &execution{
		stage: s, catalogue: catalogue, job: j, server: s.servers[j.server.Kind], cast: cast, unique: strings.ToLower(sipmsg.Token()),
		transcript: &transcript{server: j.server.Kind}, documents: map[string]*document{}, saved: map[string]saved{}, served: map[string]bool{},
	}
	for i := range j.documents {
		e.documents[j.documents[i].name] = newDocument(&j.documents[i], cast, s.target)
	}
	e.nameDocuments()
	e.custody = s.keeper.Open(j.server, cast, courier{e})
	return e
}

// run plays the scenario, and cleans up however it ends.
func (e *execution) run(ctx context.Context) reports.Result {
	started := time.Now()
	steps := e.job.Steps
	barred := e.barred(ctx)
	err := shielded(func() error {
		if barred != "" {
			return inconclusive(nil, "%s", barred)
		}
		if err := e.setUp(ctx); err != nil {
			return err
		}
		for ; len(steps) > 0 && !e.finished; steps = steps[1:] {
			if err := e.step(ctx, &steps[0]); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil && ctx.Err() != nil {
		err = inconclusive(nil, interrupted)
	}
	if err != nil {
		e.notReached(steps)
	}

	e.transcript.enter(phaseReadBack)
	err = cmp.Or(err, shielded(func() error { e.settleBindings(ctx); return nil }))

	e.cleaningUp = true
	e.transcript.enter(phaseCleanUp)
	if e.inbox != nil {
		e.inbox.Relent()
	}
	// A scenario that may not start has nothing to clean up, and its clean-up may write.
	for i := 0; i < len(e.job.Cleanup) && barred == ""; i++ {
		if failure := shielded(func() error { return e.step(cleanUpContext(ctx), &e.job.Cleanup[i]) }); err == nil {
			err = failure
		}
	}
	if failure := shielded(func() error { e.endSubscriptions(cleanUpContext(ctx)); return nil }); err == nil {
		err = failure
	}
	for _, putBack := range []func(context.Context) error{e.endService, e.custody.Release, e.closeInbox} {
		if failure := shielded(func() error { return putBack(cleanUpContext(ctx)) }); err == nil {
			err = failure
		}
	}
	err = e.disturbed(ctx, err)
	e.custody.Unlock()
	if flood := e.flood(); err == nil {
		err = flood
	}
	return e.result(err, time.Since(started))
}

const interrupted = "the run was interrupted"

// shielded turns a panic into an error, so that a fault of ours costs one verdict and not the run or a restore.
func shielded(work func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("mcxspec has a fault: %v\n%s", value, debug.Stack())
		}
	}()
	return work()
}

// barred says why the scenario must not start, or "".
func (e *execution) barred(ctx context.Context) string {
	s, j := e.stage, e.job
	switch {
	case ctx.Err() != nil:
		return interrupted
	case s.unready != "":
		return s.unready
	case j.Has("writes") && s.readOnly != "":
		return s.readOnly
	case j.prompts() && s.operator.Prompt == nil:
		return noOperator
	case j.prompts() && s.operatorGone.down() != "":
		return s.operatorGone.down()
	case j.deletes() && s.keeper.Loss() != "":
		return s.keeper.Loss()
	}
	return e.lock(ctx)
}

func (e *execution) setUp(ctx context.Context) error {
	// Silence from a server that is partly down proves little, and is not worth the wait.
	if cause := e.server.http.down(); cause != "" && e.job.waits > 0 {
		return inconclusive(nil, "%s", cause)
	}
	if cause := e.server.sip.down(); cause != "" && e.job.Has("sip") {
		return inconclusive(nil, "%s", cause)
	}
	if cause := e.futile(); cause != "" {
		return inconclusive(nil, "%s", cause)
	}
	for _, actor := range e.job.served {
		if err := e.custody.Owe(custody.Debt{Subject: e.cast.Identity(actor).PublicIdentity(), Values: e.bindingValues(actor)}); err != nil {
			return err
		}
	}
	if err := e.openInbox(); err != nil {
		return err
	}
	return e.provision(ctx)
}

func (e *execution) step(ctx context.Context, written *scenarios.Step) error {
	if written.Action() == "binding" {
		return e.bindingStep(ctx, written)
	}
	if written.SIP() && !written.Service() && !written.Receiving() {
		if err := e.chooseSubscription(written); err != nil {
			return err
		}
	}
	var seen *played
	step, err := written.Resolve(e.variable)
	switch {
	case err != nil:
	case step.Receiving():
		seen, err = e.partnerStep(ctx, step)
	case step.Service():
		seen, err = e.serviceStep(ctx, step)
	case step.SIP():
		seen, err = e.sipStep(ctx, step)
	case e.job.hooked(step):
		seen, err = e.hookStep(ctx, e.document(step.Document))
	default:
		seen, err = e.httpStep(httpwire.Allowing(ctx, step.Within), step)
	}
	if err == nil {
		err = e.misdirected(seen)
	}
	if err == nil {
		err = e.judge(step, seen)
	}
	if err == nil {
		err = e.saveAll(step, seen)
	}
	if err == nil && step.FinishIf != nil {
		var match judge.Match
		match, err = judge.Evaluate(step.FinishIf, seen.Observation)
		e.finished = match.Holds
	}
	if _, halted := errors.AsType[*halt](err); err != nil && !halted {
		return fmt.Errorf("%s: %w", written.Pos, err)
	}
	return err
}

// observation starts what a step saw.
func (e *execution) observation(d *document) *judge.Observation {
	o := &judge.Observation{Root: e.server.root(), Documents: map[string]*judge.Document{}}
	for name, other := range e.documents {
		o.Documents[name] = &other.Document
	}
	namespace := ""
	if d != nil {
		o.Document, namespace = &d.Document, d.Usage.Namespace
	}
	o.Namespaces = judge.Namespaces(e.job.Scenario, namespace)
	return o
}

// notReached shows the checks that a halt cut off, so that none is taken for tested.
func (e *execution) notReached(steps []scenarios.Step) {
	var listed []string
	for _, step := range steps {
		for _, expectation := range step.Expect {
			if !slices.Contains(listed, expectation.Requirement) {
				listed = append(listed, expectation.Requirement)
				requirement := e.catalogue.Requirement(expectation.Requirement)
				check := judge.NewCheck(requirement)
				check.Verdict, check.Expected, check.Actual = reports.Inconclusive, requirement.Text, reports.NotReached
				e.checks = append(e.checks, check)
			}
		}
	}
}
