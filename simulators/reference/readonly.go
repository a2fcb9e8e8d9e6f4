package reference

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/xcap/xcaperror"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// readOnlyPool is how many users and organisations the target of a read-only CMS names.
const readOnlyPool = 40

// refuseWrites answers as a CMS does whose documents come from a database.
func refuseWrites(next xcap.Handler) xcap.Handler {
	return func(req *xcap.Request) *xcap.Response {
		if req.Method == http.MethodPut || req.Method == http.MethodDelete {
			return xcap.Conflict(xcaperror.Report{Element: "constraint-failure", Phrase: "documents are provisioned by the operator"})
		}
		return next(req)
	}
}

// backOffice is what the vendor of a read-only CMS hands out: an API that changes documents, and access tokens.
type backOffice struct {
	server *http.Server
	// url is on loopback, and its random path is the only credential.
	url string
	// program is the mcxspec binary, which the hook runs.
	program string
	tokens  map[string]string
}

func openBackOffice(policy *cms.CMS, key *accesstoken.Key, roster cms.Roster) (*backOffice, error) {
	program, err := os.Executable()
	if err != nil {
		return nil, err
	}
	b := &backOffice{program: program, tokens: map[string]string{}}
	identities := []string{cms.Admin}
	for n := 1; n <= min(readOnlyPool, roster.Size()); n++ {
		identities = append(identities, roster.User(n).ID)
	}
	for _, id := range identities {
		claims := accesstoken.Claims{Subject: id, MCPTTID: id, Scope: accesstoken.AllScopes, Expiry: time.Now().AddDate(1, 0, 0)}
		if b.tokens[id], err = key.Sign(claims, nil); err != nil {
			return nil, err
		}
	}
	listener, err := net.Listen("tcp", freeLoopbackPort)
	if err != nil {
		return nil, err
	}
	path, routes := "/"+rand.Text(), http.NewServeMux()
	routes.HandleFunc("POST "+path, func(w http.ResponseWriter, r *http.Request) {
		if err := policy.Amend(r.FormValue("path"), r.FormValue("marker")); err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
		}
	})
	b.url, b.server = "http://"+listener.Addr().String()+path, &http.Server{Handler: routes, ReadTimeout: time.Minute}
	go func() { _ = b.server.Serve(listener) }() // it ends with close
	return b, nil
}

func (b *backOffice) close() error {
	if b == nil {
		return nil
	}
	return b.server.Close()
}

// Change has the API of a read-only CMS store a marker in a document. With no marker, the document is as provisioned again.
func Change(ctx context.Context, api, path, marker string) error {
	form := url.Values{"path": {path}, "marker": {marker}}.Encode()
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, api, strings.NewReader(form))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request)
	if err != nil {
		return fmt.Errorf("the API does not answer: %w", err)
	}
	defer response.Body.Close()
	if response.StatusCode == http.StatusOK {
		return nil
	}
	cause, _ := io.ReadAll(io.LimitReader(response.Body, 300))
	return errors.New(cmp.Or(strings.TrimSpace(string(cause)), response.Status))
}
