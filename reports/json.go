package reports

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"
)

// binaryJSON holds bytes that are not UTF-8.
type binaryJSON struct {
	Base64 []byte `json:"base64"`
}

// MarshalJSON writes a string if b is valid UTF-8, and otherwise {"base64": …}.
func (b Bytes) MarshalJSON() ([]byte, error) {
	if utf8.Valid(b) {
		return marshal(string(b), "")
	}
	return json.Marshal(binaryJSON{b})
}

// UnmarshalJSON reads either form.
func (b *Bytes) UnmarshalJSON(data []byte) error {
	if !bytes.HasPrefix(data, []byte("{")) {
		var text string
		err := json.Unmarshal(data, &text)
		*b = Bytes(text)
		return err
	}
	var binary binaryJSON
	if err := json.Unmarshal(data, &binary); err != nil {
		return err
	}
	if binary.Base64 == nil {
		return errors.New(`raw bytes must be a string or {"base64": …}`)
	}
	*b = binary.Base64
	return nil
}

// marshal indents, and leaves XML readable.
func marshal(value any, prefix string) ([]byte, error) {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent(prefix, "  ")
	err := encoder.Encode(value)
	return bytes.TrimSpace(out.Bytes()), err
}

// WriteJSON writes report.json, one message at a time.
func WriteJSON(w io.Writer, r *Report) error {
	head, err := marshal(struct {
		Format int `json:"format"`
		*Report
		Outcome  string    `json:"profile_outcome,omitempty"`
		Findings []Finding `json:"findings"`
		Results  []Result  `json:"results,omitempty"` // hides the report's own
	}{Format: Format, Report: r, Outcome: string(r.assess().outcome), Findings: orEmpty(r.Findings())}, "")
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w) // keeps the first write error for Flush
	out.Write(bytes.TrimSuffix(head, []byte("\n}")))
	out.WriteString(",\n  \"results\": [")
	for i, result := range r.Results {
		if i > 0 {
			out.WriteString(",")
		}
		if err := writeResult(out, result); err != nil {
			return fmt.Errorf("result %s: %w", result.ID, err)
		}
	}
	if len(r.Results) > 0 {
		out.WriteString("\n  ")
	}
	out.WriteString("]\n}\n")
	return out.Flush()
}

// writeResult writes the messages in the place of a stand-in.
func writeResult(out *bufio.Writer, r Result) error {
	const indent, inner = "\n    ", "\n        "
	messages := r.Messages
	r.Labels, r.Checks, r.Messages = orEmpty(r.Labels), orEmpty(r.Checks), make([]Message, min(len(messages), 1))
	encoded, err := marshal(r, indent[1:])
	if err != nil {
		return err
	}
	standIn, err := marshal(Message{}, inner[1:])
	if err != nil {
		return err
	}
	before, after, _ := bytes.Cut(encoded, standIn)
	out.WriteString(indent)
	out.Write(before)
	for i, m := range messages {
		if m.Raw, err = m.raw(); err != nil {
			return err
		}
		if encoded, err = marshal(m, inner[1:]); err != nil {
			return err
		}
		if i > 0 {
			out.WriteString("," + inner)
		}
		out.Write(encoded)
	}
	out.Write(after)
	return nil
}

func orEmpty[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}
