package httpwire

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"regexp"
	"strings"
)

var requestLine = regexp.MustCompile(`^([A-Za-z-]+) (\S+) HTTP/\d(?:\.\d)?\r?\n`)

// RequestLine reads the start of a recorded message. ok is false if it is no request.
func RequestLine(raw []byte) (method, target string, ok bool) {
	parts := requestLine.FindSubmatch(raw[:bytes.IndexByte(raw, '\n')+1])
	if parts == nil {
		return "", "", false
	}
	return string(parts[1]), string(parts[2]), true
}

// ParseRequest reads a recorded request. Raw is fit to be shown, also with an error.
func ParseRequest(raw []byte) (Request, error) {
	method, target, ok := RequestLine(raw)
	if !ok {
		return Request{Raw: withoutCompressed(raw)}, errors.New("it has no request line")
	}
	// Its fields and its body are framed as those of a response.
	end := bytes.IndexByte(raw, '\n') + 1
	in := bufio.NewReader(io.MultiReader(strings.NewReader("HTTP/1.1 200\r\n"), bytes.NewReader(raw[end:])))
	framed, err := readResponse(in, false)
	if err == nil {
		err = framed.recordedIn(raw, in)
	}
	if err != nil {
		return Request{Method: method, Target: target, Raw: withoutCompressed(raw)}, err
	}
	request := Request{Method: method, Target: target, Body: framed.Body, Raw: framed.Raw}
	for name, values := range framed.Header {
		for _, value := range values {
			request.Headers = append(request.Headers, Header{name, value})
		}
	}
	return request, nil
}

// recordedIn gives a message that has been read its bytes and its decoded body. rest is what follows it in raw.
func (r *Response) recordedIn(raw []byte, rest io.Reader) error {
	if r.Raw = raw; r.sized > 0 {
		after, _ := io.Copy(io.Discard, rest) // it is in memory
		end := len(raw) - int(after)
		r.Body = raw[end-r.sized : end]
	}
	return r.decode(nil)
}

// ParseResponse reads a recorded response, past any interim ones. The error is an *Error, and the Response then has only a Raw that is fit to be shown.
func ParseResponse(raw []byte, toHead bool) (*Response, error) {
	in := bufio.NewReader(bytes.NewReader(raw))
	r, err := readResponse(in, toHead)
	for err == nil && r.Status < 200 {
		if _, end := in.Peek(1); end != nil {
			break
		}
		r, err = readResponse(in, toHead)
	}
	if err == nil {
		err = r.recordedIn(raw, in)
	}
	if err == nil {
		return r, nil
	}
	kind := Malformed
	if _, large := errors.AsType[limitError](err); large {
		kind = TooLarge
	} else if _, unknown := errors.AsType[unknownCoding](err); unknown {
		kind = Undecodable
	} else if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		kind = Closed
	}
	return &Response{Raw: withoutCompressed(raw)}, &Error{Kind: kind, Err: err}
}
