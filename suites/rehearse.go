package suites

import (
	"context"
	"fmt"
	"slices"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/clientfaults"
	"github.com/mcxspec/mcxspec/suites/internal/rehearsal"
)

// RehearseClients has the simulated clients go through their procedures, and returns a result for each check of clients.
// fault is the name of a client's fault, or "" for sound clients. The target must be reference servers that nothing else uses.
func RehearseClients(ctx context.Context, target *Target, catalogue *scenarios.Catalogue, fault string) ([]reports.Result, error) {
	all := append(clientfaults.All(), clientfaults.Fault{})
	i := slices.IndexFunc(all, func(f clientfaults.Fault) bool { return f.Name == fault })
	if i < 0 {
		return nil, fmt.Errorf("unknown fault of a client %q", fault)
	}
	return rehearsal.Play(ctx, target.loaded, catalogue, all[i])
}
