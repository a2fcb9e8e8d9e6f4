// Package faults lists the misbehaviours that can be injected into the reference servers.
// Each breaks one requirement and as little else as it can, to show that the requirement's check can fail.
package faults

import (
	"slices"

	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
)

// Fault is one misbehaviour.
type Fault struct {
	Name, Description string
	// Requirement is the ID of the requirement that it breaks.
	Requirement string
	// Edition is set if only that edition shows the fault.
	Edition string
	// PlainHTTP is set if only a server without TLS shows the fault.
	PlainHTTP bool
	// GMS is set if the effect acts on the GMS, and on no other server.
	GMS bool
	// Effect is the mechanism. Only the reference servers can use it.
	Effect tamper.Effect
}

// All returns every fault, area by area.
func All() []Fault {
	return slices.Concat(
		accessFaults(), procedureFaults(), serviceConfigFaults(), usageFaults(), xcapFaults(),
		documentFaults(), contentFaults(), conditionalFaults(), capabilityFaults(), nodeFaults(), sipFaults(), diffFaults(),
		protectionFaults(), mcpttFaults(), groupDocumentFaults(), groupPolicyFaults(), formationFaults(), groupSubscriptionFaults(),
		broadFaults(),
	)
}

func fault(name, requirement, description string, effect tamper.Effect) Fault {
	return Fault{Name: name, Description: description, Requirement: requirement, Effect: effect}
}

func (f Fault) onlyIn(edition string) Fault {
	f.Edition = edition
	return f
}

func onGMS(all []Fault) []Fault {
	for i := range all {
		all[i].GMS = true
	}
	return all
}

func (f Fault) withoutTLS() Fault {
	f.PlainHTTP = true
	return f
}
