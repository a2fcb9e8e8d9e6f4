package sipmsg

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"strings"
)

const maxParts = 64

// Part is a body, or one part of a multipart body. ContentID has no angle brackets.
type Part struct {
	ContentType, ContentID string
	Body                   []byte
}

func (p Part) appendHeaders(headers []Header) []Header {
	if p.ContentType != "" {
		headers = append(headers, Header{"Content-Type", p.ContentType})
	}
	if p.ContentID != "" {
		headers = append(headers, Header{"Content-ID", "<" + bareID(p.ContentID) + ">"})
	}
	return headers
}

func bareID(id string) string { return strings.Trim(id, "<>") }

// SetParts replaces the body: by nothing, by one plain part, or by multipart/mixed.
func (m *Message) SetParts(parts ...Part) {
	m.Del("Content-Type")
	m.Del("Content-ID")
	m.Del("Content-Length")
	m.Body = nil
	switch len(parts) {
	case 0:
	case 1:
		m.Headers = parts[0].appendHeaders(m.Headers)
		m.Body = parts[0].Body
	default:
		boundary := Token()
		m.Add("Content-Type", "multipart/mixed;boundary="+boundary)
		size := len(boundary) + 6
		for _, p := range parts {
			size += len(boundary) + len(p.ContentType) + len(p.ContentID) + len(p.Body) + 40
		}
		m.Body = make([]byte, 0, size)
		for _, p := range parts {
			m.Body = appendAll(m.Body, "--", boundary, "\r\n")
			for _, h := range p.appendHeaders(nil) {
				m.Body = appendAll(m.Body, h.Name, ": ", h.Value, "\r\n")
			}
			m.Body = append(append(append(m.Body, "\r\n"...), p.Body...), "\r\n"...)
		}
		m.Body = appendAll(m.Body, "--", boundary, "--\r\n")
	}
}

// Parts returns the parts of a multipart body, any other body as one part, and none for no body.
// A nested multipart stays one part.
func (m *Message) Parts() ([]Part, error) {
	if len(m.Body) == 0 {
		return nil, nil
	}
	contentType := m.Get("Content-Type")
	mediaType, params := SplitParams(contentType)
	if kind, _, _ := strings.Cut(mediaType, "/"); !strings.EqualFold(trim(kind), "multipart") {
		return []Part{{contentType, bareID(m.Get("Content-ID")), m.Body}}, nil
	}
	boundary, _ := params.Get("boundary")
	if boundary == "" {
		return nil, errors.New("the multipart Content-Type has no boundary")
	}
	if !bytes.Contains(m.Body, []byte("--"+boundary+"--")) {
		return nil, fmt.Errorf("the multipart body lacks its closing boundary %.80q", boundary)
	}
	reader := multipart.NewReader(bytes.NewReader(m.Body), boundary)
	var parts []Part
	for len(parts) <= maxParts {
		part, err := reader.NextRawPart()
		if err == io.EOF { // a wrapped EOF means a truncated body
			return parts, nil
		}
		var body []byte
		if err == nil {
			body, err = io.ReadAll(part)
		}
		if err != nil {
			return nil, fmt.Errorf("body part %d: %w", len(parts)+1, err)
		}
		parts = append(parts, Part{part.Header.Get("Content-Type"), bareID(part.Header.Get("Content-ID")), body})
	}
	return nil, fmt.Errorf("the body has more than %d parts", maxParts)
}
