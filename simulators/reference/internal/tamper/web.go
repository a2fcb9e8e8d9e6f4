package tamper

import (
	"crypto/tls"
	"net/http"
	"net/url"
	"regexp"

	"github.com/mcxspec/mcxspec/simulators/reference/internal/rule"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// The rules that act before a request is parsed, where Effect.HTTP cannot reach.
const (
	CurrentTLS rule.Name = "web current TLS"
	DecodeXUI  rule.Name = "web decode XUI"
	KnownTrees rule.Name = "web known trees"
)

// TLS rewrites a server's TLS settings.
func (es Effects) TLS(config *tls.Config) *tls.Config {
	if !es.Off().Enforces(CurrentTLS) {
		config.MinVersion, config.MaxVersion = tls.VersionTLS10, tls.VersionTLS11
	}
	return config
}

var (
	escapedAt   = regexp.MustCompile(`^(` + xcap.RootPath + `/[^/]+/users/[^/]*)%40`)
	strayPrefix = regexp.MustCompile(`^(` + xcap.RootPath + `/[^/]+)/[^/]+/(users|global)/`)
)

// Paths wraps a handler, and rewrites the paths of its requests.
func (es Effects) Paths(next http.Handler) http.Handler {
	off := es.Off()
	if !off.Enforces(DecodeXUI) {
		next = rewritePath(next, escapedAt, "${1}%2540")
	}
	if !off.Enforces(KnownTrees) {
		next = rewritePath(next, strayPrefix, "$1/$2/")
	}
	return next
}

func rewritePath(next http.Handler, pattern *regexp.Regexp, replacement string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		escaped := pattern.ReplaceAllString(r.URL.EscapedPath(), replacement)
		if path, err := url.PathUnescape(escaped); err == nil {
			r.URL.Path, r.URL.RawPath = path, escaped
		}
		next.ServeHTTP(w, r)
	})
}
