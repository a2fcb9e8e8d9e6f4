package redact

import (
	"bytes"
	"strconv"
)

// view is the spans of a text that are left without the framing that may split a secret.
type view []span

type span struct{ start, end int }

// apply runs a masking on the spans joined, and carries its result back into out.
func (v view) apply(out, text []byte, masking func(out, text []byte)) {
	joined, masked := make([]byte, 0, len(text)), make([]byte, 0, len(text))
	for _, s := range v {
		joined, masked = append(joined, text[s.start:s.end]...), append(masked, out[s.start:s.end]...)
	}
	masking(masked, joined)
	for _, s := range v {
		masked = masked[copy(out[s.start:s.end], masked):]
	}
}

// dechunked leaves out the chunk framing of an HTTP message, as far as that is sound. It is nil for any other text.
func dechunked(text []byte) view {
	at := 0
	line := func() []byte {
		next, _, _ := bytes.Cut(text[at:], []byte("\n"))
		at = min(at+len(next)+1, len(text))
		return bytes.TrimSpace(next)
	}
	chunked := false
	for field := line(); len(field) > 0; field = line() {
		name, value, _ := bytes.Cut(field, []byte(":"))
		chunked = chunked || bytes.EqualFold(name, []byte("transfer-encoding")) && bytes.Contains(lowerASCII(value), []byte("chunked"))
	}
	if !chunked {
		return nil
	}
	content := view{{0, at}}
	for {
		start := at
		digits, _, _ := bytes.Cut(line(), []byte(";"))
		size, err := strconv.ParseUint(string(bytes.TrimSpace(digits)), 16, 31)
		if err != nil {
			return append(content, span{start, len(text)})
		}
		if size == 0 {
			// The line end parts the content from the trailer.
			return append(content, span{at - 1, len(text)})
		}
		end := at + min(int(size), len(text)-at)
		content = append(content, span{at, end})
		if at = end; len(line()) > 0 {
			return append(content, span{end, len(text)})
		}
	}
}
