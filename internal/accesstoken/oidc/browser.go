package oidc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"slices"
	"strings"
)

const (
	maxRequests = 16
	maxPage     = 1 << 20
)

// browser keeps cookies, uses no proxy, and stays within the configured origins.
type browser struct {
	client      *http.Client
	origins     []string
	redirectURI string
	requests    int
	before      func(*http.Request) error
}

// request is a GET, or with a form a POST.
type request struct {
	url           *url.URL
	form          url.Values
	authorization string
}

// page is an answer.
type page struct {
	url      *url.URL
	status   int
	location string
	body     []byte
	// callback is set if the answer leads to the redirect URI.
	callback *url.URL
}

func (p *page) String() string { return fmt.Sprintf("%.200s answered with %d", bare(p.url), p.status) }

func newBrowser(c Config) *browser {
	jar, _ := cookiejar.New(nil) // it never fails
	b := &browser{before: c.Before, client: &http.Client{
		Jar:           jar,
		Transport:     &http.Transport{TLSClientConfig: c.TLS.Clone(), ForceAttemptHTTP2: true, MaxResponseHeaderBytes: maxPage},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
	if u, err := url.Parse(c.RedirectURI); err == nil {
		b.redirectURI = bare(u)
	}
	for _, named := range append([]string{c.Issuer, c.AuthorizationEndpoint, c.TokenEndpoint}, c.Origins...) {
		if u, err := url.Parse(named); err == nil && u.Host != "" {
			b.origins = append(b.origins, origin(u))
		}
	}
	return b
}

func origin(u *url.URL) string {
	port := "80"
	if u.Scheme == "https" {
		port = "443"
	}
	return u.Scheme + "://" + net.JoinHostPort(strings.ToLower(u.Hostname()), cmp.Or(u.Port(), port))
}

// bare leaves out the parts of a URL that may hold a secret.
func bare(u *url.URL) string {
	return (&url.URL{Scheme: u.Scheme, Opaque: u.Opaque, Host: u.Host, Path: cmp.Or(u.Path, "/")}).String()
}

// follow fetches a page through its redirects, short of the redirect URI.
func (b *browser) follow(ctx context.Context, r request) (*page, error) {
	for {
		p, err := b.fetch(ctx, r)
		if err != nil || p.status/100 != 3 || p.location == "" {
			return p, err
		}
		if r.url, err = p.url.Parse(p.location); err != nil {
			return nil, fmt.Errorf("%s and a Location that is no URL", p)
		}
		if bare(r.url) == b.redirectURI {
			p.callback = r.url
			return p, nil
		}
		if p.status != http.StatusTemporaryRedirect && p.status != http.StatusPermanentRedirect {
			r.form = nil
		}
	}
}

func (b *browser) fetch(ctx context.Context, r request) (*page, error) {
	if !slices.Contains(b.origins, origin(r.url)) {
		return nil, fmt.Errorf("the login leads to %.200q, which the target does not name: if it is yours, add it to origins", origin(r.url))
	}
	if b.requests++; b.requests > maxRequests {
		return nil, fmt.Errorf("the login did not end within %d requests", maxRequests)
	}
	p, err := b.exchange(ctx, r)
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		err = wrapped.Err // the wrapper quotes the whole URL
	}
	if errors.Is(err, context.DeadlineExceeded) {
		err = errors.New("no answer in time")
	}
	if err != nil {
		return nil, fmt.Errorf("%.200s: %w", bare(r.url), err)
	}
	return p, nil
}

func (b *browser) exchange(ctx context.Context, r request) (*page, error) {
	method, header := http.MethodGet, http.Header{"Accept": {"text/html, application/json, */*"}}
	if r.form != nil {
		method = http.MethodPost
		header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	if r.authorization != "" {
		header.Set("Authorization", r.authorization)
	}
	out, err := http.NewRequestWithContext(ctx, method, r.url.String(), strings.NewReader(r.form.Encode()))
	if err != nil {
		return nil, err
	}
	if out.Header = header; b.before != nil {
		if err := b.before(out); err != nil {
			return nil, err
		}
	}
	response, err := b.client.Do(out)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(io.LimitReader(response.Body, maxPage+1))
	if len(body) > maxPage {
		return nil, fmt.Errorf("the answer is larger than %d MiB", maxPage>>20)
	}
	return &page{url: r.url, status: response.StatusCode, location: response.Header.Get("Location"), body: body}, err
}
