package reports

import (
	"compress/zlib"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"
)

// maxLatency is the most that a histogram tells apart.
const maxLatency = time.Hour

// Latency is a named HDR histogram of microseconds, to three significant digits. It is not safe for concurrent use.
type Latency struct {
	Name      string
	histogram *hdrhistogram.Histogram
}

// NewLatency returns an empty histogram. It takes about 190 kB, however much it records.
func NewLatency(name string) Latency {
	return Latency{name, hdrhistogram.New(1, maxLatency.Microseconds(), 3)}
}

// Record adds one measurement.
func (l Latency) Record(d time.Duration) {
	_ = l.histogram.RecordValue(min(max(d, 0), maxLatency).Microseconds()) // fails only out of range
}

// Add adds all the measurements of other.
func (l Latency) Add(other Latency) { l.histogram.Merge(other.histogram) }

// Reset forgets all measurements.
func (l Latency) Reset() { l.histogram.Reset() }

// Count is the number of measurements.
func (l Latency) Count() int64 { return l.histogram.TotalCount() }

// At is the latency at a percentile, such as 99.9. At 100 it is the maximum.
func (l Latency) At(percentile float64) time.Duration {
	return time.Duration(l.histogram.ValueAtPercentile(percentile)) * time.Microsecond
}

func (l Latency) millisecondsAt(percentile float64) float64 {
	return float64(l.At(percentile).Microseconds()) / 1000
}

// Interval sums up a histogram that holds only the measurements of one stretch of a load.
func (l Latency) Interval(start, length time.Duration, errors int64) Interval {
	return Interval{
		Start: milliseconds(start.Seconds()), Seconds: milliseconds(length.Seconds()), Completed: l.Count(), Errors: errors,
		P50: l.millisecondsAt(50), P99: l.millisecondsAt(99), Max: l.millisecondsAt(100),
	}
}

// latencyJSON has the percentiles for people and scripts. Only Name and HDR are read back.
type latencyJSON struct {
	Name  string  `json:"name"`
	Count int64   `json:"count"`
	P50   float64 `json:"p50_ms"`
	P90   float64 `json:"p90_ms"`
	P99   float64 `json:"p99_ms"`
	P999  float64 `json:"p99_9_ms"`
	Max   float64 `json:"max_ms"`
	HDR   string  `json:"hdr"` // HdrHistogram's compressed V2 encoding, in base64
}

// MarshalJSON writes the whole histogram, and its main percentiles.
func (l Latency) MarshalJSON() ([]byte, error) {
	encoded, err := l.histogram.Encode(hdrhistogram.V2CompressedEncodingCookieBase)
	if err != nil {
		return nil, err
	}
	at := l.millisecondsAt
	return json.Marshal(latencyJSON{l.Name, l.Count(), at(50), at(90), at(99), at(99.9), at(100), string(encoded)})
}

// UnmarshalJSON reads what MarshalJSON wrote.
func (l *Latency) UnmarshalJSON(data []byte) error {
	var stored latencyJSON
	if err := json.Unmarshal(data, &stored); err != nil {
		return err
	}
	if inflatesTooFar(stored.HDR) {
		return fmt.Errorf("the histogram of %q is larger than %d MiB, which is the limit", stored.Name, maxHistogram>>20)
	}
	histogram, err := hdrhistogram.Decode([]byte(stored.HDR))
	if err != nil {
		return fmt.Errorf("the histogram of %q cannot be read: %w", stored.Name, err)
	}
	*l = NewLatency(stored.Name)
	if l.histogram.Merge(histogram) > 0 {
		return fmt.Errorf("the histogram of %q has latencies above %s", stored.Name, maxLatency)
	}
	return nil
}

// maxHistogram bounds an encoded histogram once it is inflated, which the library does without a bound.
const maxHistogram = 1 << 20

func inflatesTooFar(hdr string) bool {
	const header = 8 // a cookie and a length
	compressed := base64.NewDecoder(base64.StdEncoding, strings.NewReader(hdr))
	io.CopyN(io.Discard, compressed, header)
	inflated, err := zlib.NewReader(compressed)
	if err != nil {
		return false // the library says what is wrong
	}
	size, _ := io.CopyN(io.Discard, inflated, maxHistogram+1)
	return size > maxHistogram
}
