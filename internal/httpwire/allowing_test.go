package httpwire

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"testing"
	"time"
)

func TestAllowingLengthensTheTimeout(t *testing.T) {
	t.Parallel()
	server := httptest.NewServer(http.NotFoundHandler())
	defer server.Close()
	origin, _ := url.Parse(server.URL)
	client := New(Config{Origin: origin, Timeout: time.Nanosecond})
	defer client.Close()
	request := Request{Method: http.MethodGet, Target: "/"}
	if _, err := client.Do(t.Context(), request, nil); err == nil {
		t.Error("an exchange took less than a nanosecond")
	}
	if _, err := client.Do(Allowing(t.Context(), time.Minute), request, nil); err != nil {
		t.Error(err)
	}
}
