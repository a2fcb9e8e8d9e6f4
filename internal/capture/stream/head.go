package stream

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
)

func isEmpty(line []byte) bool { return string(line) == "\n" || string(line) == "\r\n" }

// isField reports whether a line begins with a name and a colon.
func isField(line []byte) bool {
	n := tokenLength(line)
	return n > 0 && bytes.HasPrefix(bytes.TrimLeft(line[n:], " \t"), []byte(":"))
}

func isFolded(line []byte) bool { return line[0] == ' ' || line[0] == '\t' }

// field joins the values of a header field, in lower case. It refuses nothing, since a faulty head must still be framed.
func field(head []byte, name string) string {
	var values []string
	within := false
	for line := range bytes.Lines(head) {
		if within && isFolded(line) {
			values[len(values)-1] += string(bytes.TrimSpace(line))
			continue
		}
		key, value, ok := bytes.Cut(line, []byte(":"))
		if within = ok && bytes.EqualFold(bytes.TrimRight(key, " \t"), []byte(name)); within {
			values = append(values, string(bytes.TrimSpace(value)))
		}
	}
	return strings.ToLower(strings.Join(values, ","))
}

func number(s string, base int) (int64, bool) {
	n, err := strconv.ParseUint(strings.TrimSpace(s), base, 62)
	return int64(n), err == nil
}

// contentLength takes repeated values if they agree (RFC 9110 8.6).
func contentLength(list string) (length int64, ok bool) {
	for i, value := range strings.Split(list, ",") {
		n, ok := number(value, 10)
		if !ok || i > 0 && n != length {
			return 0, false
		}
		length = n
	}
	return length, true
}

// isWholeSIP tells the head of a message from a fragment of one in a body (RFC 3420).
func isWholeSIP(m *sipmsg.Message) bool {
	for _, name := range []string{"Via", "From", "To", "Call-ID", "CSeq", "Content-Length"} {
		if !m.Has(name) {
			return false
		}
	}
	return strings.HasSuffix(m.Get("CSeq"), m.Method)
}

// mayBeXCAP reports whether a request's target has a document selector (RFC 4825 6.2).
func mayBeXCAP(target string) bool {
	return strings.Contains(target, "/users/") || strings.Contains(target, "/global/")
}

// isBulk reports whether a media type is plainly neither a document nor a part of a login.
func isBulk(mediaType string) bool {
	const bulk = "video/ audio/ image/ font/ text/css text/javascript application/javascript application/octet-stream " +
		"application/pdf application/zip application/gzip application/wasm application/grpc application/mp4 application/ogg"
	for prefix := range strings.FieldsSeq(bulk) {
		if strings.HasPrefix(mediaType, prefix) {
			return true
		}
	}
	return false
}
