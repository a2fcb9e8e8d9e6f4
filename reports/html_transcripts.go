package reports

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strings"
)

// maxHTMLText is the size in bytes past which the page cuts a head or a body.
const maxHTMLText = 256 << 10

// htmlTranscript is the traffic of one result. Texts continues a table that all transcripts share,
// so that a body is stored once however often it was sent.
type htmlTranscript struct {
	Texts    []string      `json:"texts"`
	Messages []htmlMessage `json:"messages"`
}

// htmlMessage is one arrow. Head, Body and Curl index the table of texts.
type htmlMessage struct {
	From           Party           `json:"from"`
	To             Party           `json:"to"`
	Milliseconds   float64         `json:"ms"`
	Protocol       string          `json:"protocol"`
	Transport      string          `json:"transport"`
	Phase          string          `json:"phase,omitempty"`
	Retransmission bool            `json:"retransmission,omitempty"`
	Problem        string          `json:"problem,omitempty"`
	Head           int             `json:"head"`
	Body           int             `json:"body"`
	Curl           []int           `json:"curl,omitempty"`
	Difference     *htmlDifference `json:"difference,omitempty"`
	Findings       []htmlFinding   `json:"findings,omitempty"`
}

// htmlFinding is a check that did not hold, at the message that shows it.
type htmlFinding struct {
	Verdict   Verdict `json:"verdict"`
	Text      string  `json:"text"`
	Offending string  `json:"offending,omitempty"`
}

// htmlTexts numbers distinct texts. It holds only the digests of those that were written.
type htmlTexts struct {
	index map[[sha256.Size]byte]int
	fresh []string
}

func (t *htmlTexts) add(text []byte) int {
	key := sha256.Sum256(text)
	i, ok := t.index[key]
	if !ok {
		i = len(t.index)
		t.index[key] = i
		t.fresh = append(t.fresh, htmlText(string(text)))
	}
	return i
}

func htmlText(s string) string {
	s = strings.ReplaceAll(s, "\r\n", "\n")
	if len(s) <= maxHTMLText && !strings.ContainsFunc(s, func(r rune) bool { return r > '~' || r < ' ' && r != '\n' }) {
		return s
	}
	return escape(s, maxHTMLText, "\n\t")
}

// writeHTMLTranscripts writes a line of JSON for each result, through gzip and base64.
func writeHTMLTranscripts(w io.Writer, results []Result) error {
	encoded := base64.NewEncoder(base64.StdEncoding, w)
	compressed, err := gzip.NewWriterLevel(encoded, 2) // higher levels cost much time and save little
	if err != nil {
		return err
	}
	lines := json.NewEncoder(compressed)
	lines.SetEscapeHTML(false)
	texts := &htmlTexts{index: map[[sha256.Size]byte]int{}}
	for _, result := range results {
		result, err := result.fetched()
		if err != nil {
			return err
		}
		texts.fresh = []string{}
		messages := newHTMLMessages(result, texts)
		if err := lines.Encode(htmlTranscript{texts.fresh, messages}); err != nil {
			return err
		}
	}
	return errors.Join(compressed.Close(), encoded.Close())
}

func newHTMLMessages(result Result, texts *htmlTexts) []htmlMessage {
	party := func(p Party) Party { return Party{Name: inline(p.Name), Address: inline(p.Address)} }
	messages := make([]htmlMessage, len(result.Messages))
	documents := newHTMLDocuments(texts)
	for i, m := range result.Messages {
		head, body, found := bytes.Cut(m.Raw, []byte("\r\n\r\n"))
		if found {
			head = m.Raw[:len(head)+4]
		}
		messages[i] = htmlMessage{
			From: party(m.From), To: party(m.To), Milliseconds: float64(m.Time.Sub(result.Messages[0].Time).Microseconds()) / 1000,
			Protocol: m.Protocol, Transport: m.Transport, Phase: m.Phase, Retransmission: m.Retransmission,
			Problem: inline(m.Problem), Head: texts.add(head), Body: texts.add(body),
		}
		if m.Protocol != "http" {
			continue
		}
		if request, content, ok := readHTMLRequest(m); ok {
			for _, part := range curlCommand(m, request, content) {
				messages[i].Curl = append(messages[i].Curl, texts.add([]byte(part)))
			}
			messages[i].Difference = documents.request(i, m, request, content)
		} else {
			messages[i].Difference = documents.response(i, m)
		}
	}
	for _, c := range result.findings() {
		if c.Actual != NotReached {
			finding := htmlFinding{c.Verdict.orError(), "Expected " + inline(c.Expected) + "; got " + inline(c.Actual), htmlText(c.Offending)}
			pinHTMLFinding(finding, c.Offending, c.Evidence, result.Messages, messages)
		}
	}
	if result.Reason != "" {
		pinHTMLFinding(htmlFinding{Verdict: result.Verdict.orError(), Text: inline(result.Reason)}, "", result.Evidence, result.Messages, messages)
	}
	return messages
}

// pinHTMLFinding puts a finding on the evidence that holds the offending text: on a step's own message
// rather than its read-back, which often repeats the text. If none holds it, either may be the cause.
func pinHTMLFinding(f htmlFinding, offending string, evidence []int, raw []Message, messages []htmlMessage) {
	evidence = slices.DeleteFunc(slices.Clone(evidence), func(i int) bool { return i < 0 || i >= len(raw) })
	holders := slices.DeleteFunc(slices.Clone(evidence), func(i int) bool {
		return offending == "" || !bytes.Contains(raw[i].Raw, []byte(offending))
	})
	if len(holders) > 0 {
		evidence = holders
	}
	step, aside := -1, -1
	for _, i := range evidence {
		if raw[i].Phase == "" {
			step = max(step, i)
		} else {
			aside = max(aside, i)
		}
	}
	if step >= 0 {
		messages[step].Findings = append(messages[step].Findings, f)
	}
	if aside > step && (step < 0 || len(holders) == 0) {
		messages[aside].Findings = append(messages[aside].Findings, f)
	}
}
