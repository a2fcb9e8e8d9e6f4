package target

import (
	"cmp"
	"errors"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mcxspec/mcxspec/internal/files/nearest"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

// Server is one server under test.
type Server struct {
	ServerKeys
	Kind string
	// Root is the XCAP root without a closing slash. It is nil for a server that speaks SIP alone.
	Root *url.URL
	// Address is nil for a server that takes no SIP.
	Address  *sipnet.Addr
	Declared []*Usage
}

// Usage returns a declared application usage, or nil.
func (s *Server) Usage(name string) *Usage {
	for _, u := range s.Declared {
		if u.Name == name {
			return u
		}
	}
	return nil
}

// Folder names the folder of a document among those of all servers.
func (s *Server) Folder(document string) string { return s.Kind + " " + path.Dir(document) }

// Checks reports whether the server checks identities on "http", "subscribe" or "publish".
func (s *Server) Checks(where string) bool {
	stated := map[string]*bool{"http": s.Authorization.HTTP, "subscribe": s.Authorization.Subscribe, "publish": s.Authorization.Publish}[where]
	return stated == nil || *stated
}

// RequestURI returns the Request-URI for a kind of request, the key that sets it, and whether the file does.
func (s *Server) RequestURI(to string) (uri, key string, stated bool) {
	host := s.Address.Host
	if strings.Contains(host, ":") {
		host = "[" + host + "]"
	}
	// Only a CMS has an identity for each organisation, and without documents there is no subscription proxy.
	if to == "psi" && s.Kind != "cms" || to == "proxy" && s.Root == nil {
		return cmp.Or(s.PSI, "sip:"+s.Kind+"@"+host), "psi", s.PSI != ""
	}
	switch to {
	case "psi":
		return cmp.Or(s.PSI, "sip:{organisation}@"+host), "psi", s.PSI != ""
	case "proxy":
		return cmp.Or(s.ProxyPSI, "sip:subscription-proxy@"+host), "proxy_psi", s.ProxyPSI != ""
	case "direct":
		return s.DirectPSI, "direct_psi", s.DirectPSI != ""
	}
	return s.XCAPRootPSI, "xcap_root_psi", s.XCAPRootPSI != ""
}

func (t *Target) loadServers() error {
	if t.CMS == nil && t.GMS == nil && t.MCPTT == nil {
		return t.Where().Errorf("the target names no server; add a cms or gms section with xcap_root and sip, or an mcptt section with sip")
	}
	var mistakes []error
	if t.CMS != nil {
		mistakes = append(mistakes, t.loadServer("cms", t.CMS, "", []string{"mcptt-service-config", "mcptt-user-profile"}))
	}
	if t.GMS != nil {
		mistakes = append(mistakes, t.loadGMS())
	}
	if t.MCPTT != nil {
		mistakes = append(mistakes, t.loadMCPTT())
	}
	return errors.Join(mistakes...)
}

// loadServer loads an XCAP server. ids is the template for the IDs of the documents that have one.
func (t *Target) loadServer(kind string, keys *ServerKeys, ids string, defaultUsages []string) error {
	s := &Server{ServerKeys: *keys, Kind: kind}
	if keys.XCAPRoot == "" {
		return t.Where(kind).Errorf(`the key "xcap_root" is missing`)
	}
	root, err := url.Parse(strings.TrimRight(strings.TrimSpace(keys.XCAPRoot), "/"))
	if err != nil || root.Scheme != "http" && root.Scheme != "https" || root.Hostname() == "" || root.User != nil || strings.ContainsAny(keys.XCAPRoot, "?#") {
		return t.Where(kind, "xcap_root").Errorf("xcap_root takes a URI such as https://cms.example.com/xcap, with no user, query or fragment")
	}
	if port, err := strconv.ParseUint(cmp.Or(root.Port(), "1"), 10, 16); err != nil || port == 0 {
		return t.Where(kind, "xcap_root").Errorf("the port %s is not from 1 to 65535", root.Port())
	}
	s.Root = root
	if err := t.loadSIP(s); err != nil {
		return err
	}
	usages := keys.Usages
	if usages == nil {
		for _, name := range defaultUsages {
			usages = append(usages, yamlfile.Pair[UsageKeys]{Key: name})
		}
	}
	for _, pair := range usages {
		declared, err := t.loadUsage(kind, ids, pair)
		if err != nil {
			return err
		}
		s.Declared = append(s.Declared, declared)
	}
	t.Servers = append(t.Servers, s)
	return nil
}

func (t *Target) loadSIP(s *Server) error {
	if s.SIP == "" {
		return nil
	}
	address, err := sipnet.ParseAddr(strings.TrimSpace(s.SIP))
	if err != nil {
		return t.Where(s.Kind, "sip").Errorf("%v", err)
	}
	s.Address = &address
	if err := t.checkLocalSIP(s); err != nil {
		return err
	}
	if s.SIPTransports == nil && address.Transport != wire.TLS {
		s.SIPTransports = []string{"udp", "tcp"}
	}
	if !slices.Contains(s.SIPTransports, string(address.Transport)) {
		s.SIPTransports = append(s.SIPTransports, string(address.Transport))
	}
	for _, to := range []string{"psi", "proxy", "xcap-root", "direct"} {
		if uri, key, stated := s.RequestURI(to); stated {
			if err := checkTemplate(t.Where(s.Kind, key), uri, "organisation"); err != nil {
				return err
			}
			if _, err := sipmsg.ParseURI(placeholder.ReplaceAllString(uri, "x")); err != nil {
				return t.Where(s.Kind, key).Errorf("%s takes a SIP URI such as sip:cms.example.com, not %q", key, uri)
			}
		}
	}
	return nil
}

func (t *Target) loadUsage(kind, ids string, pair yamlfile.Pair[UsageKeys]) (*Usage, error) {
	known, err := t.findUsage(kind, pair)
	if err != nil {
		return nil, err
	}
	keys, adapted := pair.Value, *known
	adapted.Path = strings.TrimLeft(cmp.Or(keys.Path, known.Path), "/")
	adapted.AUID, _, _ = strings.Cut(adapted.Path, "/")
	adapted.MediaType = cmp.Or(strings.TrimSpace(sipmsg.BareValue(keys.MediaType)), known.MediaType)
	if keys.Read != nil {
		adapted.Readers = keys.Read
	}
	u := &Usage{Usage: &adapted, Registered: known, Writers: keys.Write, PathStated: keys.Path != "", ReadStated: keys.Read != nil, Provisioned: len(keys.Write) == 0}
	if keys.Provisioned != nil {
		u.Provisioned = *keys.Provisioned
	}
	u.Deletable = keys.Deletable == nil || *keys.Deletable
	pos := t.Where(kind, "usages", pair.Key, "path")
	switch {
	case strings.Contains(adapted.Path, "://") || !strings.Contains(adapted.Path, "/"):
		return nil, pos.Errorf("path is relative to xcap_root and starts with the AUID, such as %s", known.Path)
	case known.Identifier != "":
		return u, t.loadIdentified(u, ids, keys, kind, "usages", pair.Key)
	case !u.Provisioned && len(u.Writers) == 0:
		return nil, t.Where(kind, "usages", pair.Key, "provisioned").Errorf("documents that are not provisioned must be created, so say who may write them")
	case !u.Provisioned && !u.Deletable:
		return nil, t.Where(kind, "usages", pair.Key, "deletable").Errorf("documents that are created must be deleted again, so provision them and set provisioned: true")
	}
	return u, checkTemplate(pos, adapted.Path, "user", "ue", "organisation")
}

// loadIdentified completes a usage whose documents have an ID. Each scenario creates its own, so a template for their IDs is the leave to write.
func (t *Target) loadIdentified(u *Usage, ids string, keys UsageKeys, section ...string) error {
	where := func(key string) yamlfile.Pos { return t.Where(slices.Concat(section, []string{key})...) }
	switch {
	case keys.Provisioned != nil && *keys.Provisioned:
		return where("provisioned").Errorf("each scenario creates its own %s documents, so they cannot be provisioned", u.Name)
	case !u.Deletable:
		return where("deletable").Errorf("each scenario deletes the %s documents that it has created, so they must be deletable", u.Name)
	case !strings.Contains(u.Path, unique):
		return where("path").Errorf("path needs {unique}, so that each document has a name of its own")
	}
	if u.IDs, u.Provisioned = ids, false; keys.Write == nil {
		u.Writers = []string{"owner"}
	}
	return checkTemplate(where("path"), u.Path, "user", "organisation", "unique")
}

var placeholder = regexp.MustCompile(`\{([^{}]*)\}`)

func checkTemplate(pos yamlfile.Pos, template string, names ...string) error {
	for _, match := range placeholder.FindAllStringSubmatch(template, -1) {
		if !slices.Contains(names, match[1]) {
			return pos.Errorf("unknown placeholder {%s}%s", match[1], nearest.Hint(match[1], names))
		}
	}
	if strings.ContainsAny(placeholder.ReplaceAllString(template, ""), "{}") {
		return pos.Errorf("a brace in %q has no partner", template)
	}
	return nil
}
