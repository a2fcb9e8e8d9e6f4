// Package ladder encodes the messages of each result for the script that draws the page's ladder diagrams.
package ladder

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

	"github.com/mcxspec/mcxspec/reports/internal/text"
)

// maxText is the size in bytes past which the page cuts a head or a body.
const maxText = 256 << 10

// transcript is the traffic of one result. Texts continues a table that all transcripts share,
// so that a body is stored once however often it was sent.
type transcript struct {
	Texts    []string  `json:"texts"`
	Messages []Message `json:"messages"`
}

// Party is one end of a message.
type Party struct {
	Name    string `json:"name"`
	Address string `json:"address,omitempty"`
}

// Message is one arrow. Head, Body and Curl index the table of texts; Writer sets them, and Difference.
type Message struct {
	Raw            []byte      `json:"-"`
	From           Party       `json:"from"`
	To             Party       `json:"to"`
	Milliseconds   float64     `json:"ms"`
	Protocol       string      `json:"protocol"`
	Transport      string      `json:"transport"`
	Phase          string      `json:"phase,omitempty"`
	Retransmission bool        `json:"retransmission,omitempty"`
	Problem        string      `json:"problem,omitempty"`
	Frames         string      `json:"frames,omitempty"`
	Head           int         `json:"head"`
	Body           int         `json:"body"`
	Curl           []int       `json:"curl,omitempty"`
	Difference     *difference `json:"difference,omitempty"`
	Findings       []Finding   `json:"findings,omitempty"`
}

// Finding is a check that did not hold, at the message that shows it.
type Finding struct {
	Verdict   string `json:"verdict"`
	Text      string `json:"text"`
	Offending string `json:"offending,omitempty"`
}

// textTable numbers distinct texts. It holds only the digests of those that were written.
type textTable struct {
	index map[[sha256.Size]byte]int
	fresh []string
}

func (t *textTable) add(raw []byte) int {
	key := sha256.Sum256(raw)
	i, ok := t.index[key]
	if !ok {
		i = len(t.index)
		t.index[key] = i
		t.fresh = append(t.fresh, shownText(string(raw)))
	}
	return i
}

func shownText(s string) string {
	s = strings.ReplaceAll(s, "\r\n", "\n")
	if len(s) <= maxText && !strings.ContainsFunc(s, func(r rune) bool { return r > '~' || r < ' ' && r != '\n' }) {
		return s
	}
	return text.Escape(s, maxText, "\n\t")
}

// Writer writes a line of JSON for each result, through gzip and base64.
type Writer struct {
	encoded, compressed io.WriteCloser
	texts               *textTable
}

// NewWriter returns a writer whose output is complete after Close.
func NewWriter(w io.Writer) *Writer {
	encoded := base64.NewEncoder(base64.StdEncoding, w)
	compressed, _ := gzip.NewWriterLevel(encoded, 2) // higher levels cost much time and save little
	return &Writer{encoded, compressed, &textTable{index: map[[sha256.Size]byte]int{}}}
}

// Write completes the messages of the next result, and writes them.
func (w *Writer) Write(messages []Message) error {
	w.texts.fresh = []string{}
	documents := &documents{w.texts, map[[2]Party]docVersion{}, map[string]docVersion{}}
	for i, m := range messages {
		head, body, found := bytes.Cut(m.Raw, []byte("\r\n\r\n"))
		if found {
			head = m.Raw[:len(head)+4]
		}
		arrow := &messages[i]
		arrow.From, arrow.To, arrow.Problem = m.From.shown(), m.To.shown(), text.Inline(m.Problem)
		arrow.Head, arrow.Body = w.texts.add(head), w.texts.add(body)
		if m.Protocol != "http" {
			continue
		}
		if request, content, ok := readRequest(m); ok {
			for _, part := range curlCommand(m, request, content) {
				arrow.Curl = append(arrow.Curl, w.texts.add([]byte(part)))
			}
			arrow.Difference = documents.request(i, m, request, content)
		} else {
			arrow.Difference = documents.response(i, m)
		}
	}
	line := json.NewEncoder(w.compressed)
	line.SetEscapeHTML(false)
	return line.Encode(transcript{w.texts.fresh, messages})
}

// Close writes what is still buffered.
func (w *Writer) Close() error { return errors.Join(w.compressed.Close(), w.encoded.Close()) }

func (p Party) shown() Party { return Party{text.Inline(p.Name), text.Inline(p.Address)} }

// Pin puts a finding on the evidence that holds the offending text: on a step's own message
// rather than its read-back, which often repeats the text. If none holds it, either may be the cause.
func Pin(messages []Message, f Finding, evidence []int) {
	offending := f.Offending
	f.Offending = shownText(offending)
	evidence = slices.DeleteFunc(slices.Clone(evidence), func(i int) bool { return i < 0 || i >= len(messages) })
	holders := slices.DeleteFunc(slices.Clone(evidence), func(i int) bool {
		return offending == "" || !bytes.Contains(messages[i].Raw, []byte(offending))
	})
	if len(holders) > 0 {
		evidence = holders
	}
	step, aside := -1, -1
	for _, i := range evidence {
		if messages[i].Phase == "" {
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
