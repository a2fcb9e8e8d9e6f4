package ladder

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"net/http"
)

// difference names two versions of a document for the page to compare. Old and New index the table of texts.
type difference struct {
	Title string `json:"title"`
	Old   int    `json:"old"`
	New   int    `json:"new"`
}

// documents follows each document through the HTTP exchanges of one result.
type documents struct {
	texts   *textTable
	waiting map[[2]Party]docVersion // requests, by client and server
	known   map[string]docVersion   // by URI
}

// docVersion is a document as one message had it.
type docVersion struct {
	method, uri   string
	message, text int
}

func readRequest(m Message) (*http.Request, []byte, bool) {
	if bytes.HasPrefix(m.Raw, []byte("HTTP/")) {
		return nil, nil, false
	}
	request, err := http.ReadRequest(bufio.NewReaderSize(bytes.NewReader(m.Raw), 512))
	if err != nil {
		return nil, nil, false
	}
	content, err := io.ReadAll(request.Body)
	return request, content, err == nil
}

// request compares what a PUT asks for with what the server was last known to hold.
func (d *documents) request(i int, m Message, request *http.Request, content []byte) *difference {
	version := docVersion{request.Method, request.Host + request.RequestURI, i, d.texts.add(content)}
	d.waiting[[2]Party{m.From, m.To}] = version
	if old, ok := d.known[version.uri]; ok && request.Method == http.MethodPut {
		return old.against(version, "Held (%d) against written (%d)")
	}
	return nil
}

// response compares what a GET returned with what was last written or read there.
func (d *documents) response(i int, m Message) *difference {
	ends := [2]Party{m.To, m.From}
	version, ok := d.waiting[ends]
	if !ok {
		return nil
	}
	response, err := http.ReadResponse(bufio.NewReaderSize(bytes.NewReader(m.Raw), 512), nil)
	if err != nil || response.StatusCode < 200 {
		return nil
	}
	delete(d.waiting, ends)
	if response.StatusCode >= 300 {
		return nil
	}
	switch version.method {
	case http.MethodPut:
		d.known[version.uri] = version
	case http.MethodDelete:
		delete(d.known, version.uri)
	case http.MethodGet:
		content, err := io.ReadAll(response.Body)
		if err != nil {
			return nil
		}
		version.message, version.text = i, d.texts.add(content)
		old, ok := d.known[version.uri]
		d.known[version.uri] = version
		if ok && old.method == http.MethodPut {
			return old.against(version, "Written (%d) against read back (%d)")
		} else if ok {
			return old.against(version, "Before (%d) against after (%d)")
		}
	}
	return nil
}

func (v docVersion) against(next docVersion, title string) *difference {
	return &difference{fmt.Sprintf(title, v.message+1, next.message+1), v.text, next.text}
}
