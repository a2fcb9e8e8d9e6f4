package sipua

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/icholy/digest"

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

// Login gives Digest credentials when a challenge asks for them.
type Login func() (username, password string, err error)

// Challenged reports whether a response asks for Digest credentials.
func Challenged(res *sipmsg.Message) bool {
	_, offers := challenges(res)
	return len(offers) > 0
}

// challenges returns the Digest challenges of a response, and the header field that answers them.
func challenges(res *sipmsg.Message) (answer string, offers []string) {
	asking, answer := "WWW-Authenticate", "Authorization"
	if res.Status == 407 {
		asking, answer = "Proxy-Authenticate", "Proxy-Authorization"
	} else if res.Status != 401 {
		return "", nil
	}
	for _, h := range res.Headers {
		if h.Is(asking) && digest.IsDigest(h.Value) {
			offers = append(offers, h.Value)
		}
	}
	return answer, offers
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
		challenge, answer, err := d.meet(sent, response)
		if err == nil {
			switch realm := answer.Name + " " + challenge.Realm; {
			case attempt == maxChallenges, slices.Contains(realms, realm) && !challenge.Stale:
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
		r.Headers = slices.Concat(own, answers)
		if sent, response, err = d.sendOnce(ctx, r); !d.mustLogIn(response, err) {
			return sent, response, err
		}
	}
}

// meet answers the topmost challenge that we can (RFC 8760 2.4).
func (d *Dialog) meet(req, res *sipmsg.Message) (*digest.Challenge, sipmsg.Header, error) {
	name, offers := challenges(res)
	for _, offer := range offers {
		challenge, err := digest.ParseChallenge(offer)
		if err != nil || !digest.CanDigest(challenge) || len(challenge.QOP) > 0 && !challenge.SupportsQOP("auth") {
			continue
		}
		options := digest.Options{Method: req.Method, URI: req.URI}
		if options.Username, options.Password, err = d.path.Login(); err != nil {
			return nil, sipmsg.Header{}, err
		}
		if credentials, err := digest.Digest(challenge, options); err == nil {
			return challenge, sipmsg.Header{Name: name, Value: credentials.String()}, nil
		}
	}
	return nil, sipmsg.Header{}, fmt.Errorf("have the core offer MD5 or SHA-256 with qop auth, in place of %.200q", offers[0])
}
