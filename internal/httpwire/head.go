package httpwire

import (
	"bufio"
	"fmt"
	"net/http"
	"net/textproto"
	"strconv"
	"strings"
)

// parseHead reads the status line and the fields, which end in an empty line.
func parseHead(head string) (*Response, error) {
	line, fields, _ := strings.Cut(head, "\n")
	line = strings.TrimSuffix(line, "\r")
	proto, rest, _ := strings.Cut(line, " ")
	code, reason, _ := strings.Cut(strings.TrimLeft(rest, " "), " ")
	status, _ := strconv.Atoi(code)
	if minor, ok := strings.CutPrefix(proto, "HTTP/1."); !ok || len(minor) != 1 || minor < "0" || minor > "9" || len(code) != 3 || status < 100 {
		return nil, fmt.Errorf("the status line is %.60q", line)
	}
	r := &Response{Proto: proto, Status: status, Reason: strings.TrimLeft(reason, " "), Header: plainFields(fields)}
	if r.Header == nil {
		header, err := textproto.NewReader(bufio.NewReaderSize(strings.NewReader(fields), len(fields))).ReadMIMEHeader()
		if err != nil {
			return nil, fmt.Errorf("%.120s", err)
		}
		r.Header = http.Header(header)
	}
	return r, nil
}

// plainFields reads the usual header without copying it. It returns nil for all else, which textproto then judges.
func plainFields(fields string) http.Header {
	values := make([]string, strings.Count(fields, "\n"))
	header := make(http.Header, len(values))
	for i := 0; fields != "\r\n"; i++ {
		line, rest, ended := strings.Cut(fields, "\n")
		name, value, named := strings.Cut(strings.TrimSuffix(line, "\r"), ":")
		if !ended || !named || !isPlainName(name) || !isPrintable(value) {
			return nil
		}
		name, values[i], fields = textproto.CanonicalMIMEHeaderKey(name), textproto.TrimString(value), rest
		if before := header[name]; before != nil {
			header[name] = append(before, values[i])
		} else {
			header[name] = values[i : i+1 : i+1]
		}
	}
	return header
}

func isPlainName(name string) bool {
	for _, c := range []byte(name) {
		if (c|0x20 < 'a' || c|0x20 > 'z') && (c < '0' || c > '9') && c != '-' {
			return false
		}
	}
	return name != ""
}

func isPrintable(value string) bool {
	for _, c := range []byte(value) {
		if c < ' ' || c > '~' {
			return false
		}
	}
	return true
}
