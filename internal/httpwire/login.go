package httpwire

import (
	"encoding/base64"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/mcxspec/mcxspec/internal/digest"
)

// maxAnswers bounds the challenges that one request answers, for a server to which every nonce is stale.
const maxAnswers = 3

// Login is a password for Digest (RFC 7616), or for Basic (RFC 7617), which is sent unasked.
type Login struct {
	Basic              bool
	Username, Password string
}

// asker is who wants a password, by the status with which it asks.
type asker int

const (
	toOrigin asker = http.StatusUnauthorized
	toProxy  asker = http.StatusProxyAuthRequired
)

func (a asker) fields() (challenge, credentials string) {
	if a == toProxy {
		return "Proxy-Authenticate", "Proxy-Authorization"
	}
	return "WWW-Authenticate", "Authorization"
}

// nonce is a challenge, and how often it has been answered.
type nonce struct {
	digest.Challenge
	count int
}

// nonceIn returns the first challenge of a response that a password answers, or nil.
func (a asker) nonceIn(r *Response) *nonce {
	field, _ := a.fields()
	challenges := digest.Parse(r.Header.Values(field)...)
	if i := slices.IndexFunc(challenges, digest.Challenge.Answerable); i >= 0 && r.Status == int(a) {
		return &nonce{Challenge: challenges[i]}
	}
	return nil
}

type account struct {
	asker
	Login
}

// logins keeps the nonces that have worked. Each serves one request at a time, so that its counts arrive in order.
type logins struct {
	mu   sync.Mutex
	idle map[account][]*nonce
}

func (l *logins) take(a account) (n *nonce) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if idle := l.idle[a]; len(idle) > 0 {
		n, l.idle[a] = idle[len(idle)-1], idle[:len(idle)-1]
	}
	return n
}

func (l *logins) put(a account, n *nonce) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.idle == nil {
		l.idle = map[account][]*nonce{}
	}
	if n != nil && len(l.idle[a]) < maxIdle {
		l.idle[a] = append(l.idle[a], n)
	}
}

type sender func(Request) (*Response, error)

// present sends a request with a login, which may be nil. It sends it again only after a challenge, which says that it had no effect.
func (l *logins) present(to asker, login *Login, request Request, send sender) (*Response, error) {
	_, field := to.fields()
	switch {
	case login == nil || len(request.Raw) > 0 || request.has(field):
		return send(request)
	case login.Basic:
		return send(request.with(Header{field, "Basic " + base64.StdEncoding.EncodeToString([]byte(login.Username+":"+login.Password))}))
	}
	held, answers := l.take(account{to, *login}), 0
	// A GET draws the challenge for a write, which a faulty server might both refuse and apply.
	if held == nil && to == toOrigin && request.Method != http.MethodGet && !request.isHead() {
		document, _, _ := strings.Cut(request.Target, "/~~/")
		if response, err := send(Request{Method: http.MethodGet, Target: document, Budget: request.Budget}); err == nil {
			if held = to.nonceIn(response); held != nil {
				answers++
			}
		}
	}
	for ; ; answers++ {
		attempt := request
		if held != nil {
			held.count++
			answer, err := held.Answer(digest.Request{
				Username: login.Username, Password: login.Password, Method: request.Method, URI: request.Target, Body: request.Body, Count: held.count,
			})
			if err != nil {
				return nil, err
			}
			attempt = request.with(Header{field, answer})
		}
		response, err := send(attempt)
		if err != nil {
			return nil, err
		}
		if response.Status != int(to) {
			l.put(account{to, *login}, held)
			return response, nil
		}
		// An old nonce may be refused without being called stale. With a new one, it is the password that is refused.
		next := to.nonceIn(response)
		if next == nil || answers >= maxAnswers || answers > 0 && !next.Stale && next.Realm == held.Realm {
			return response, nil
		}
		held = next
	}
}
