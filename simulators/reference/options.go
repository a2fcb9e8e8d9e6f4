package reference

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/files/nearest"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/simulators/reference/faults"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/folder"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/variations"
)

// Options set up the servers. The zero value gives conforming servers on free loopback ports.
type Options struct {
	// HTTP and SIP are the addresses to listen on, as host:port. SIP listens on UDP and TCP.
	HTTP, SIP string
	// MCPTT is the SIP address of the MCPTT server. The default is a free port on the host of SIP.
	MCPTT string
	// GMSHTTP and GMSSIP are the addresses of the GMS. The defaults are free ports on the hosts of HTTP and SIP.
	GMSHTTP, GMSSIP string
	// GMSDomain is that of the GMS's groups. Its identity is sip:gms.DOMAIN. The default is example.com.
	GMSDomain string
	// Partners are other GMSs, each as Servers.AddPartner takes it.
	Partners []string
	// TokenKey is the private key in PEM that signs access tokens. The default is a new one.
	TokenKey []byte
	// PlainHTTP turns TLS off.
	PlainHTTP bool
	// AdvertiseXCAPRoot is the XCAP root that the target and NOTIFYs name, for a server behind a proxy.
	AdvertiseXCAPRoot string
	// Edition is that of TS 24.484. The default is the one that a fault needs, or else 18.1.0+cr0252.
	Edition string
	// Faults are names from faults.All.
	Faults []string
	// Variations are names from variations.All, or "all".
	Variations []string
	// ReadOnly has the CMS refuse every write. Its target then holds static tokens, and a hook that runs this program as "serve change".
	ReadOnly bool
	// Lab makes the servers fit for a real client. It may be nil.
	Lab *Lab
}

// setup is the options with their defaults, and what follows from them.
type setup struct {
	Options
	key *accesstoken.Key
	// lab is the zero value without Options.Lab.
	lab    Lab
	folder folder.Folder
	// everywhere is the variations. The other two end in them.
	onCMS, onGMS, everywhere tamper.Effects
}

var domainName = regexp.MustCompile(`^[a-z0-9-]+(\.[a-z0-9-]+)*$`)

// resolve checks the options, looks up the faults and variations, and settles what they need of the servers.
func (o Options) resolve() (*setup, error) {
	if o.AdvertiseXCAPRoot != "" && !isHTTP(o.AdvertiseXCAPRoot) {
		return nil, fmt.Errorf("the XCAP root to advertise, %q, is no http or https URL", o.AdvertiseXCAPRoot)
	}
	if o.Edition != "" && !slices.Contains(usage.Editions(), usage.Edition(o.Edition)) {
		return nil, fmt.Errorf("unknown edition %q; the editions are %v", o.Edition, usage.Editions())
	}
	all := faults.All()
	var names []string
	for _, fault := range all {
		names = append(names, fault.Name)
	}
	s := &setup{}
	for _, name := range slices.Compact(slices.Sorted(slices.Values(o.Faults))) {
		i := slices.Index(names, name)
		if i < 0 {
			return nil, fmt.Errorf("unknown fault %q%s", name, nearest.Hint(name, names))
		}
		if o.Edition = cmp.Or(o.Edition, all[i].Edition); all[i].Edition != "" && all[i].Edition != o.Edition {
			return nil, fmt.Errorf("the fault %q needs edition %s, not %s", name, all[i].Edition, o.Edition)
		}
		o.PlainHTTP = o.PlainHTTP || all[i].PlainHTTP
		if all[i].GMS {
			s.onGMS = append(s.onGMS, all[i].Effect)
		} else {
			s.onCMS = append(s.onCMS, all[i].Effect)
		}
	}
	chosen, err := variations.Named(o.Variations)
	if err != nil {
		return nil, err
	}
	o.Variations = nil
	for _, variation := range chosen {
		o.Variations, s.everywhere = append(o.Variations, variation.Name), append(s.everywhere, variation.Effect)
	}
	s.onCMS, s.onGMS = append(s.onCMS, s.everywhere...), append(s.onGMS, s.everywhere...)
	o.Faults, o.Edition = slices.Clone(o.Faults), cmp.Or(o.Edition, string(usage.DefaultEdition))
	if err := s.resolveLab(o); err != nil {
		return nil, err
	}
	o.GMSDomain = strings.ToLower(cmp.Or(o.GMSDomain, s.folder.Roster.Domain()))
	if !domainName.MatchString(o.GMSDomain) {
		return nil, fmt.Errorf("the domain of the GMS, %q, is no domain name", o.GMSDomain)
	}
	s.Options = o
	if o.TokenKey == nil {
		s.key, err = accesstoken.GenerateKey(accesstoken.ES256)
	} else if s.key, err = accesstoken.ParseKey(o.TokenKey); err != nil {
		err = fmt.Errorf("the token key: %w", err)
	}
	return s, err
}
