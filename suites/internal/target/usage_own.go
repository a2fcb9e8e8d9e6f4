package target

import (
	"cmp"
	"mime"
	"regexp"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/files/userfile"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

// OwnUsageKeys describe an application usage that is not built in.
type OwnUsageKeys struct {
	SampleFile string `key:"sample_file" doc:"A valid document of a usage that is not built in; {user}, {ue} and {domain} are filled in. It needs media_type, and auid or path."`
	AUID       string `key:"auid" doc:"The AUID of such a usage. The default path is then AUID/users/{user}/index."`
	Namespace  string `key:"namespace" doc:"Its default document namespace. The default is that of the sample's root element."`
	Marker     string `key:"marker" doc:"The path, from the root element, of a harmless element of the sample that takes 1 to 99. The default is the first that holds such a number."`
}

var usageName = regexp.MustCompile(`^[a-z][a-z0-9.-]*$`)

// OwnUsages returns the usages that the target declares itself.
func (t *Target) OwnUsages() (own []*usage.Usage) {
	for _, server := range t.Servers {
		for _, u := range server.Declared {
			if u.Declared() {
				own = append(own, u.Usage)
			}
		}
	}
	return own
}

// findUsage returns the built-in usage of a name, or the one that its keys declare.
func (t *Target) findUsage(kind string, pair yamlfile.Pair[UsageKeys]) (*usage.Usage, error) {
	name, keys := pair.Key, pair.Value
	where := func(key string) yamlfile.Pos { return t.Where(kind, "usages", name, key) }
	known, builtIn := usage.ByName(name)
	own := keys.OwnUsageKeys != OwnUsageKeys{}
	path := strings.TrimLeft(cmp.Or(keys.Path, keys.AUID+"/users/{user}/index"), "/")
	auid, _, _ := strings.Cut(path, "/")
	mediaType, _, badType := mime.ParseMediaType(keys.MediaType)
	switch {
	case !own && builtIn && known.Server == kind:
		return known, nil
	case !own:
		return nil, pair.Pos.Errorf("%v", usage.Unknown(name, usage.Of(kind)))
	case builtIn || slices.Contains([]string{"all", "any", "cms", "gms"}, name) || slices.ContainsFunc(t.OwnUsages(), func(u *usage.Usage) bool { return u.Name == name }):
		return nil, pair.Pos.Errorf("the name %s is taken; a usage with sample_file, auid, namespace or marker needs a name of its own", name)
	case !usageName.MatchString(name):
		return nil, pair.Pos.Errorf("the name of a usage is part of scenario IDs, so it takes lower-case letters, digits, dots and hyphens")
	case keys.SampleFile == "" || keys.AUID+keys.Path == "":
		return nil, pair.Pos.Errorf("a usage that is not built in needs sample_file, media_type, and auid or path")
	case badType != nil || !strings.Contains(mediaType, "/"):
		return nil, where("media_type").Errorf("a usage that is not built in needs a media_type such as application/vnd.example.settings+xml")
	case keys.AUID != "" && keys.AUID != auid || strings.ContainsFunc(auid, func(r rune) bool { return r <= ' ' || r > '~' }):
		return nil, where("auid").Errorf("auid is the first segment of the path, such as com.example.settings, not %q", cmp.Or(keys.AUID, auid))
	}
	sample, err := userfile.ReadText(t.beside(keys.SampleFile), userfile.Document)
	if err != nil {
		return nil, where("sample_file").Errorf("%v", err)
	}
	readers := []string{"users", "admin"}
	if strings.HasPrefix(path, auid+"/users/") {
		readers[0] = "owner"
	}
	declared, err := usage.Declare(usage.Usage{
		Name: name, Server: kind, AUID: auid, MediaType: mediaType, Namespace: keys.Namespace, Path: path, Marker: keys.Marker, Readers: readers,
	}, declaresUTF16.ReplaceAll(sample, []byte("$1")))
	if err != nil {
		return nil, where("sample_file").Errorf("%s: %v", keys.SampleFile, err)
	}
	return declared, nil
}

// declaresUTF16 finds a declaration that is no longer true once the file has been read as text.
var declaresUTF16 = regexp.MustCompile(`(?i)^(<\?xml[^>]*?)\s+encoding\s*=\s*["']utf-16\w*["']`)
