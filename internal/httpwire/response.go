package httpwire

import (
	"bufio"
	"fmt"
	"io"
	"net/http"
	"net/http/httputil"
	"strconv"
	"strings"
)

// Limits on a response.
const (
	maxBody    = 8 << 20
	maxHead    = 64 << 10
	maxFields  = 200
	maxInterim = 20
	maxRaw     = 2 * maxBody // leaves room for chunk framing
)

// limitError names a limit that a response broke.
type limitError string

func (e limitError) Error() string { return string(e) }

const (
	errBodySize limitError = "the body exceeds 8 MiB"
	errHeadSize limitError = "the header exceeds 64 KiB"
	errFields   limitError = "the header has more than 200 fields"
	errInterim  limitError = "more than 20 interim responses came"
	errRawSize  limitError = "the body with its chunk framing exceeds 16 MiB"
)

// Response is a final response. Header holds the fields as sent, the framing ones too.
type Response struct {
	// TLS is the version that carried it, such as "1.3", or "" for plain HTTP.
	TLS           string
	Status        int
	Reason, Proto string
	Header        http.Header
	// Body is de-chunked and decoded.
	Body []byte
	Raw  []byte

	endsConnection bool
	// sized is the length of a body that readResponse has passed over, since it is the end of Raw.
	sized int
}

// readResponse reads one message. Unlike http.ReadResponse it neither adds nor removes fields.
func readResponse(in *bufio.Reader, toHead bool) (*Response, error) {
	// Byte by byte, so that garbage without a line end is named at once, and not as a time-out.
	const magic = "HTTP/"
	for n := 1; n <= len(magic); n++ {
		start, err := in.Peek(n)
		if err != nil {
			return nil, err
		}
		if string(start) != magic[:n] {
			start, _ = in.Peek(in.Buffered())
			return nil, fmt.Errorf("it starts with %.40q", start)
		}
	}
	head, err := readBlock(in)
	if err != nil {
		return nil, err
	}
	r, err := parseHead(head)
	if err != nil {
		return nil, err
	}
	r.endsConnection = r.Proto == "HTTP/1.0" || strings.Contains(r.list("Connection"), "close")
	if toHead || r.Status < 200 || r.Status == http.StatusNoContent || r.Status == http.StatusNotModified {
		// A server that announces content here may well send it, ahead of the next response.
		if length := r.list("Content-Length"); length != "" && length != "0" || r.list("Transfer-Encoding") != "" {
			r.endsConnection = true
		}
		return r, nil
	}
	return r, r.readBody(in)
}

// readBlock reads lines up to and including an empty one.
func readBlock(in *bufio.Reader) (string, error) {
	block := make([]byte, 0, 1024)
	for lineStart, lines := 0, 0; ; {
		part, err := in.ReadSlice('\n')
		block = append(block, part...)
		switch line := block[lineStart:]; {
		case len(block) > maxHead:
			return "", errHeadSize
		case err == bufio.ErrBufferFull:
			continue
		case err != nil:
			return "", err
		case string(line) == "\r\n" || string(line) == "\n":
			return string(block), nil
		case lines > maxFields:
			return "", errFields
		}
		lineStart = len(block)
		lines++
	}
}

// list joins a field's values, in lower case. The name is in canonical form.
func (r *Response) list(name string) string {
	return strings.ToLower(strings.Join(r.Header[name], ","))
}

// readBody follows RFC 9112 6.3.
func (r *Response) readBody(in *bufio.Reader) error {
	switch coding := r.list("Transfer-Encoding"); {
	case coding == "chunked":
		if err := r.readAll(httputil.NewChunkedReader(in)); err != nil {
			return err
		}
		_, err := readBlock(in) // the trailer
		return err
	case coding != "" && coding != "identity":
		return fmt.Errorf("the transfer coding %.40q was not offered", coding)
	case r.Header["Content-Length"] == nil:
		r.endsConnection = true
		return r.readAll(in)
	}
	length, err := contentLength(r.list("Content-Length"))
	if err != nil {
		return err
	}
	r.sized, err = in.Discard(int(length))
	return err
}

func (r *Response) readAll(body io.Reader) (err error) {
	r.Body, err = io.ReadAll(io.LimitReader(body, maxBody+1))
	if len(r.Body) > maxBody {
		return errBodySize
	}
	return err
}

// contentLength takes repeated values if they agree.
func contentLength(list string) (uint64, error) {
	var length uint64
	for i, value := range strings.Split(list, ",") {
		n, err := strconv.ParseUint(strings.TrimSpace(value), 10, 64)
		if n > maxBody {
			return 0, errBodySize
		}
		if err != nil || i > 0 && n != length {
			return 0, fmt.Errorf("its Content-Length is %.40q", list)
		}
		length = n
	}
	return length, nil
}
