package reports

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/mcxspec/mcxspec/internal/files/userfile"
	"github.com/mcxspec/mcxspec/reports/internal/jsonsplit"
)

// These bound a report whose messages are kept.
const (
	maxMessages   = 1_000_000
	maxTranscript = 64 << 20 // of one result, which the writers hold whole
)

// ReadJSON reads what WriteJSON wrote.
func ReadJSON(r io.Reader) (*Report, error) {
	return readWithMessages(r, func(*Message) error { return nil })
}

// ReadVerdicts reads a report without its messages, which is all that Compare and NewMatrix need.
func ReadVerdicts(r io.Reader) (*Report, error) { return readOutline(r, nil) }

// readWithMessages shows each message to store before it keeps it.
func readWithMessages(r io.Reader, store func(*Message) error) (*Report, error) {
	messages, sizes := map[int][]Message{}, map[int]int{}
	var count, described int
	var unreadable error // waits for the outline, since another format may have other messages
	report, err := readOutline(r, func(result, line int, text []byte) error {
		if count++; count > maxMessages {
			return jsonsplit.Beyond(line, "the report has more than %d messages", maxMessages)
		}
		if unreadable != nil {
			return nil
		}
		var m Message
		if err := json.Unmarshal(text, &m); err != nil {
			unreadable = fmt.Errorf("not an mcxspec report: line %d: %w", line, err)
			return nil
		}
		if sizes[result] += len(m.Raw); sizes[result] > maxTranscript {
			return jsonsplit.Beyond(line, "the messages of a result are larger than %d MiB", maxTranscript>>20)
		}
		if described += len(m.Protocol + m.Transport + m.Phase + m.Problem + m.From.Name + m.From.Address + m.To.Name + m.To.Address); described > jsonsplit.MaxOutline {
			return jsonsplit.Beyond(line, "the messages are larger than %d MiB without their raw bytes", jsonsplit.MaxOutline>>20)
		}
		if err := store(&m); err != nil {
			return err
		}
		if before := result - 1; len(messages[result]) == 0 && messages[before] != nil {
			messages[before] = slices.Clone(messages[before]) // frees the room that it grew into
		}
		messages[result] = append(messages[result], m)
		return nil
	})
	if err := errors.Join(err, unreadable); err != nil {
		return nil, err
	}
	for i := range report.Results {
		report.Results[i].Messages = append(messages[i], report.Results[i].Messages...)
	}
	return report, nil
}

func readOutline(r io.Reader, take jsonsplit.Taker) (*Report, error) {
	data, err := jsonsplit.Split(userfile.Stream(r), take)
	if err != nil {
		return nil, err
	}
	// The format comes first, since another one may give the other fields other types.
	var head struct {
		Format *int `json:"format"`
	}
	switch err := json.Unmarshal(data, &head); {
	case err != nil:
		return nil, notAReport(data, err)
	case head.Format == nil:
		return nil, errors.New(`not an mcxspec report: it has no "format"`)
	case *head.Format != Format:
		return nil, fmt.Errorf("the report has format %d, and this mcxspec reads only format %d", *head.Format, Format)
	}
	var report Report
	if err := json.Unmarshal(data, &report); err != nil {
		return nil, notAReport(data, err)
	}
	if report.Results == nil {
		return nil, errors.New(`not an mcxspec report: it has no "results"`)
	}
	for _, result := range report.Results {
		if result.Verdict.severity() < 0 {
			return nil, fmt.Errorf("result %q has the unknown verdict %q", result.ID, result.Verdict)
		}
	}
	return &report, nil
}

func notAReport(data []byte, err error) error {
	var offset int64
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		offset = syntax.Offset
	} else if mistyped, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		offset = mistyped.Offset
	} else {
		return fmt.Errorf("not an mcxspec report: %w", err)
	}
	line := 1 + bytes.Count(data[:min(int(offset), len(data))], []byte("\n"))
	return fmt.Errorf("not an mcxspec report: line %d: %w", line, err)
}
