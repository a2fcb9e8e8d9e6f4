package sipua

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/digest"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
)

// maxChallenges allows for two proxies, a registrar and a stale nonce.
const maxChallenges = 4

var (
	// ErrChallenge wraps the reason why a Digest challenge was not met.
	ErrChallenge = errors.New("a Digest challenge was not met")
	// ErrCredentials says that a challenge came again after it was answered.
	ErrCredentials = errors.New("the credentials were refused")
)

// Login gives Digest credentials for a challenge. For one of AKA, the password is RES.
type Login func(digest.Challenge) (username, password string, err error)

// Challenged reports whether a response asks for Digest credentials.
func Challenged(res *sipmsg.Message) bool {
	_, offers := challenges(res)
	return len(offers) > 0
}

// challenges returns the Digest challenges of a response, and the header field that answers them.
func challenges(res *sipmsg.Message) (answer string, offers []digest.Challenge) {
	asking, answer := "WWW-Authenticate", "Authorization"
	if res.Status == 407 {
		asking, answer = "Proxy-Authenticate", "Proxy-Authorization"
	} else if res.Status != 401 {
		return "", nil
	}
	for _, h := range res.Headers {
		if h.Is(asking) {
			offers = append(offers, digest.Parse(h.Value)...)
		}
	}
	return answer, slices.DeleteFunc(offers, func(c digest.Challenge) bool { return !c.IsDigest() })
}

// Send sends a request, within the dialog once that is established, and waits for the final response.
// If the path has a Login, it answers Digest challenges (RFC 3261 22). It returns what was last sent even with an error.
func (d *Dialog) Send(ctx context.Context, r Request) (sent, response *sipmsg.Message, err error) {
	if sent, response, err = d.sendOnce(ctx, r); !d.mustLogIn(response, err) {
		return sent, response, err
	}
	return d.logIn(ctx, r, sent, response)
}

func (d *Dialog) mustLogIn(response *sipmsg.Message, err error) bool {
	return err == nil && d.path.Login != nil && Challenged(response)
}

// logIn goes on from the first challenge to a request.
func (d *Dialog) logIn(ctx context.Context, r Request, sent, response *sipmsg.Message) (_, _ *sipmsg.Message, _ error) {
	own := r.Headers
	var realms []string
	var answers []sipmsg.Header
	for attempt := 0; ; attempt++ {
		challenge, answer, err := d.meet(sent, response, realms)
		if err == nil {
			switch realm := answer.Name + " " + challenge.Realm; {
			// An S-CSCF refuses a wrong RES with 403. It challenges again if it lacks the vector, as Kamailio does after a very quick answer.
			case attempt == maxChallenges, slices.Contains(realms, realm) && !challenge.Stale && !challenge.IsAKA():
				err = ErrCredentials
			case slices.Contains(realms, realm):
				answers[slices.Index(realms, realm)] = answer
			default:
				realms, answers = append(realms, realm), append(answers, answer)
			}
		}
		if err != nil {
			return sent, response, fmt.Errorf("%w: %w", ErrChallenge, err)
		}
		if r.Method == "REGISTER" {
			// The answer takes the place of the header field that only named the user.
			own = slices.DeleteFunc(slices.Clone(own), func(h sipmsg.Header) bool { return h.Is(answer.Name) })
		}
		r.Headers = slices.Concat(own, answers)
		if sent, response, err = d.sendOnce(ctx, r); !d.mustLogIn(response, err) {
			return sent, response, err
		}
	}
}

// meet answers the topmost challenge that we can (RFC 8760 2.4). Realms that have had their answer come last.
func (d *Dialog) meet(req, res *sipmsg.Message, answered []string) (digest.Challenge, sipmsg.Header, error) {
	name, offers := challenges(res)
	open := slices.DeleteFunc(slices.Clone(offers), func(c digest.Challenge) bool { return slices.Contains(answered, name+" "+c.Realm) })
	var failure error
	for _, c := range slices.Concat(open, offers) {
		// The body is written anew for the next request, so auth-int can vouch only for an empty one.
		if !c.Answerable() && !c.IsAKA() || len(c.QOP) > 0 && !slices.Contains(c.QOP, "auth") && len(req.Body) > 0 {
			continue
		}
		var value string
		username, password, err := d.path.Login(c)
		if err == nil {
			value, err = c.Answer(digest.Request{Username: username, Password: password, Method: req.Method, URI: req.URI})
		}
		if err == nil {
			return c, sipmsg.Header{Name: name, Value: value}, nil
		}
		failure = cmp.Or(failure, err)
	}
	return digest.Challenge{}, sipmsg.Header{}, cmp.Or(failure,
		fmt.Errorf("have the core offer MD5, SHA-256 or AKAv1-MD5 with qop auth, in place of algorithm %.40q with qop %.40q", offers[0].Algorithm, strings.Join(offers[0].QOP, ",")))
}
