package suites_test

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/mcxspec/mcxspec/internal/capture"
	"github.com/mcxspec/mcxspec/internal/tests/captures"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/reference"
	"github.com/mcxspec/mcxspec/simulators/reference/faults"
	"github.com/mcxspec/mcxspec/suites"
)

// inspectAll widens these tests from a sample to the whole catalogue, and to every fault.
func inspectAll() bool { return os.Getenv("MCXSPEC_INSPECT_ALL") != "" }

var builtIn = sync.OnceValues(func() (*scenarios.Catalogue, error) { return scenarios.Load() })

func sure[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func inspected(t *testing.T, file []byte) *reports.Report {
	t.Helper()
	report := sure(suites.Inspect(t.Context(), bytes.NewReader(file), sure(builtIn()), suites.InspectOptions{}))
	if len(report.Problems) > 0 {
		t.Error(report.Problems)
	}
	return report
}

// traceOf returns the trace.pcapng of a run against the reference servers.
func traceOf(ctx context.Context, t *testing.T, servers reference.Options, options suites.Options) []byte {
	started := sure(reference.Start(servers))
	defer started.Close()
	report := sure(suites.Run(ctx, sure(suites.ParseTarget(started.Target())), sure(builtIn()), options))
	report.Requirements = nil
	dir := t.TempDir()
	if err := reports.WriteFiles(dir, report); err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	return sure(os.ReadFile(filepath.Join(dir, "trace.pcapng")))
}

// blamed lists the findings against others than clients.
func blamed(report *reports.Report) (all []string) {
	for _, f := range report.Findings() {
		if !strings.HasPrefix(f.Party, "client ") {
			all = append(all, fmt.Sprintf("%s %s %s in %d, frames %v: %s: expected %s, got %s", f.Verdict, f.Party, f.Example.Requirement, len(f.Results),
				f.Example.Frames, f.Example.Sent, f.Example.Expected, f.Example.Actual))
		}
	}
	return all
}

// withoutPartner leaves out the server that mcxspec plays, which misbehaves on purpose. Only our own trace says who that is.
func withoutPartner(t *testing.T, trace []byte) (messages []wire.Passing) {
	sure(capture.Read(t.Context(), bytes.NewReader(trace), capture.Options{}, func(m wire.Passing) {
		if !strings.HasPrefix(m.Scenario, "gms/formation") && m.Sender != "partner GMS" && m.Receiver != "partner GMS" {
			messages = append(messages, m)
		}
	}))
	return messages
}

// blocksOf splits a little-endian pcapng into its head and its packets.
func blocksOf(file []byte) (head []byte, packets [][]byte) {
	for len(file) > 0 {
		size := binary.LittleEndian.Uint32(file[4:])
		if binary.LittleEndian.Uint32(file) == 6 {
			packets = append(packets, file[:size])
		} else {
			head = append(head, file[:size]...)
		}
		file = file[size:]
	}
	return head, packets
}

// damage begins and ends at random packets, or loses up to a fifth of them.
func damage[P any](packets []P, seed uint64) []P {
	random := rand.New(rand.NewPCG(seed, 15))
	if seed%2 == 0 {
		from := random.IntN(len(packets) / 2)
		return packets[from : from+1+random.IntN(len(packets)-from)]
	}
	share := []float64{0.02, 0.2, 0.07}[seed/2%3]
	return slices.DeleteFunc(slices.Clone(packets), func(P) bool { return random.Float64() < share })
}

func TestInspectBlamesSoundServersForNothing(t *testing.T) {
	t.Parallel()
	ids, seeds := []string{"cms/annex-a/*", "*/subscription/whole-life", "cms/diff/burst/xcap-patching", "cms/xcap/update/*", "cms/*duplicate/attribute*", "mcptt/publication/refresh"}, uint64(4)
	if inspectAll() {
		ids = nil
	}
	for _, variations := range [][]string{nil, {"all"}} {
		t.Run(fmt.Sprint("variations", variations), func(t *testing.T) {
			t.Parallel()
			trace := traceOf(t.Context(), t, reference.Options{Variations: variations}, suites.Options{Selection: suites.Selection{IDs: ids}})
			wantSound := func(name string, file []byte) *reports.Report {
				report := inspected(t, file)
				for _, finding := range blamed(report) {
					t.Errorf("%s: %s", name, finding)
				}
				return report
			}
			if whole := wantSound("the trace", trace); whole.Counts().Pass < 20 {
				t.Errorf("only %s", whole.Counts())
			}
			head, blocks := blocksOf(trace)
			packets := captures.Of(withoutPartner(t, trace)...)
			wantSound("as packets", packets.Pcap())
			for seed := range seeds {
				wantSound(fmt.Sprint("the trace with seed ", seed), slices.Concat(head, slices.Concat(damage(blocks, seed)...)))
				wantSound(fmt.Sprint("as packets with seed ", seed), captures.Capture(damage(packets, seed)).Pcap())
			}
		})
	}
}

// Inspect must find each fault that a standing check finds in a run. The share of all is logged.
func TestInspectFindsTheFaultsOfSelftest(t *testing.T) {
	t.Parallel()
	catalogue, checkedBy := sure(builtIn()), map[string][]string{}
	for _, s := range catalogue.Scenarios {
		for _, id := range s.Requirements() {
			checkedBy[id] = append(checkedBy[id], s.ID)
		}
	}
	// These show the rules that relate exchanges to each other.
	sample := []string{
		"rfc5874/3/etag-matches", "rfc5874/3/patch-applies", "rfc4825/8.5/new-etag", "rfc4825/8.2.2/document-encoding", "rfc3261/12.2.1.1/local-tag",
		"rfc6665/8.3.1/no-202", "24.484/8.4.2.6/priority-level", "rfc3903/6/fresh-tag", "rfc4825/9/no-cache", "rfc4825/12.2/structure",
	}
	var mu sync.Mutex
	var trials sync.WaitGroup
	var tried, found, standing int
	slots := make(chan struct{}, 32)
	for _, fault := range faults.All() {
		ids, sampled := checkedBy[fault.Requirement], slices.Contains(sample, fault.Requirement)
		if only := os.Getenv("MCXSPEC_INSPECT_ALL"); len(ids) == 0 || only == "" && !sampled || len(only) > 1 && !regexp.MustCompile(only).MatchString(fault.Requirement) {
			continue
		}
		slots <- struct{}{}
		trials.Go(func() {
			defer func() { <-slots }()
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			var inRun reports.Verdict
			var byStanding bool
			trace := traceOf(ctx, t, reference.Options{Faults: []string{fault.Name}}, suites.Options{
				Selection: suites.Selection{IDs: ids}, Parallel: 4, Slow: inspectAll(),
				OnResult: func(result reports.Result) {
					for _, c := range result.Checks {
						if c.Requirement == fault.Requirement && (c.Verdict == reports.Fail || c.Verdict == reports.Warn) {
							inRun, byStanding = reports.Worst(cmp.Or(inRun, c.Verdict), c.Verdict), byStanding || result.Standing != nil
							cancel()
						}
					}
				},
			})
			report := inspected(t, trace)
			same := slices.ContainsFunc(report.Findings(), func(f reports.Finding) bool {
				return f.Example.Requirement == fault.Requirement && reports.Worst(f.Verdict, cmp.Or(inRun, reports.Fail)) == f.Verdict
			})
			mu.Lock()
			defer mu.Unlock()
			if tried++; byStanding {
				standing++
			}
			switch {
			case same:
				found++
			case byStanding || sampled:
				t.Errorf("%s: no finding of %s, but %q; not judged: %v", fault.Name, fault.Requirement, blamed(report), report.Observed.Unjudged)
			default:
				t.Logf("not found: %s %s (%d other findings)", fault.Requirement, fault.Name, len(blamed(report)))
			}
		})
	}
	trials.Wait()
	t.Logf("inspect found %d of %d faults; standing checks found %d in their runs", found, tried, standing)
}
