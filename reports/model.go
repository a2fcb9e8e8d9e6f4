// Package reports holds the result model and writes it in each output format.
//
// Start at [Report]. [WriteFiles] and [Console] show one, [ReadJSON] reads one back, and [Merge], [Compare] and
// [NewMatrix] take several.
package reports

import "time"

// Format is the version of report.json that this release writes.
const Format = 1

// Verdict is the outcome of a check or of a result.
type Verdict string

// The verdicts. Only Pass and Warn say that something was tested and held.
const (
	Pass         Verdict = "pass"
	Warn         Verdict = "warn"
	Fail         Verdict = "fail"
	Skipped      Verdict = "skipped"
	Inconclusive Verdict = "inconclusive"
	Error        Verdict = "error"
)

// Report is everything that one run found.
type Report struct {
	Format  int       `json:"format"`
	Harness string    `json:"harness"` // the version of mcxspec
	Started time.Time `json:"started"`
	Seconds float64   `json:"seconds"`
	Target  Target    `json:"target"`
	// Strict makes warnings fail the run. It changes no verdict.
	Strict      bool `json:"strict,omitempty"`
	Interrupted bool `json:"interrupted,omitempty"`
	// Narrowed is set when globs or a filter left scenarios of the catalogue out.
	Narrowed bool   `json:"narrowed,omitempty"`
	Shard    *Shard `json:"shard,omitempty"`
	// Problems concern the whole run: an unreachable address, a document that could not be restored.
	Problems []string `json:"problems,omitempty"`
	Waivers  []Waiver `json:"waivers,omitempty"`
	// StaleWaivers say which waivers excused nothing. They fail the run.
	StaleWaivers []string `json:"stale_waivers,omitempty"`
	// Requirements is the whole catalogue, so that a report also shows what it did not test.
	Requirements []Requirement `json:"requirements,omitempty"`
	// Profile is set if the run is judged by one.
	Profile *Profile `json:"profile,omitempty"`
	// Observed is set in the report of traffic between other parties.
	Observed *Observed `json:"observed,omitempty"`
	// Load is set in the report of a load, whose results are its thresholds.
	Load    *Load    `json:"load,omitempty"`
	Results []Result `json:"results"`
}

// Requirement is one entry of the requirement catalogue.
type Requirement struct {
	ID       string `json:"id"`
	Level    string `json:"level"`  // must, should or may
	Clause   string `json:"clause"` // as people cite it: "TS 24.484 8.4.2.6"
	Text     string `json:"text"`
	Excluded string `json:"excluded,omitempty"`
	// Exclusion is the kind of reason in Excluded: not-covered, not-observable or no-duty.
	Exclusion string `json:"exclusion,omitempty"`
	// WarnsOnly says why a breach of this must cannot fail: provisional or conflict.
	WarnsOnly string `json:"warns_only,omitempty"`
}

// Result is the outcome of one scenario or standing check.
type Result struct {
	ID      string   `json:"id"`
	Title   string   `json:"title,omitempty"`
	Labels  []string `json:"labels"`
	Usage   string   `json:"usage,omitempty"`
	Verdict Verdict  `json:"verdict"`
	// Reason is the cause of a skipped, inconclusive or error verdict, or of an early end.
	Reason  string  `json:"reason,omitempty"`
	Seconds float64 `json:"seconds"`
	Checks  []Check `json:"checks"`
	// Waived holds the reasons of the waivers that keep this verdict out of the exit code.
	Waived string `json:"waived,omitempty"`
	// Standing is set for a rule that is held against every message of the run.
	Standing *Tally `json:"standing,omitempty"`
	// Again is the command that repeats this result.
	Again    string    `json:"again,omitempty"`
	Messages []Message `json:"messages,omitempty"`
	// Evidence indexes the Messages that show the Reason.
	Evidence []int `json:"evidence,omitempty"`
}

// Tally counts the messages that a standing check saw.
type Tally struct {
	Exercised int `json:"exercised"`
	Broken    int `json:"broken"`
}

// Check is one requirement held against one observation.
type Check struct {
	Requirement string  `json:"requirement"`
	Clause      string  `json:"clause,omitempty"`
	Level       string  `json:"level,omitempty"`
	Verdict     Verdict `json:"verdict"`
	Sent        string  `json:"sent,omitempty"`
	Expected    string  `json:"expected"`
	Actual      string  `json:"actual"`
	Note        string  `json:"note,omitempty"`
	// Party is who was judged, and Frames are the packets of the evidence. Only observed traffic has them.
	Party  string `json:"party,omitempty"`
	Frames []int  `json:"frames,omitempty"`
	// Evidence indexes the Messages of the result that the check rests on.
	Evidence []int `json:"evidence,omitempty"`
	// Offending is text in the evidence that breaks the requirement.
	Offending string `json:"offending,omitempty"`
	// Waived is the reason of a waiver that covers this check.
	Waived string `json:"waived,omitempty"`
}

// NotReached is the Actual of a check that its scenario ended before.
const NotReached = "not reached"

// Message is one message on the wire, with secrets masked at their own length.
type Message struct {
	Time      time.Time `json:"time"`
	Protocol  string    `json:"protocol"`  // sip or http
	Transport string    `json:"transport"` // udp, tcp or tls
	From      Party     `json:"from"`
	To        Party     `json:"to"`
	// Phase is "set-up", "read-back" or "clean-up" for what the harness sends around the steps.
	Phase          string `json:"phase,omitempty"`
	Retransmission bool   `json:"retransmission,omitempty"`
	Problem        string `json:"problem,omitempty"`
	// Frames are the packets of a capture that carried it, from 1.
	Frames []int `json:"frames,omitempty"`
	Raw    Bytes `json:"raw"`

	spooled spooled
}

// Party is one end of a message.
type Party struct {
	Name    string `json:"name"`
	Address string `json:"address,omitempty"`
}

// Bytes is wire data.
type Bytes []byte
