package target

import (
	"cmp"
	"crypto/sha256"
	"crypto/tls"
	"encoding/hex"
	"errors"
	"path/filepath"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/files/userfile"
	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
	"github.com/mcxspec/mcxspec/simulators/idms"
)

// Target is a target file with its defaults filled in and its other files read.
type Target struct {
	File
	// Path is empty for a target that is in no file.
	Path    string
	Digest  string
	Servers []*Server
	Pool    Pool
	// EditionStated is false when Edition is only the default.
	EditionStated bool
	TLSConfig     *tls.Config
	Minting       idms.Config
	// HTTPProxy is nil where XCAP goes straight to the servers.
	HTTPProxy *httpwire.Proxy

	source *yamlfile.Node
	// KeepUDP keeps large SIP requests on UDP. A load sets it.
	KeepUDP bool
}

// Server returns the server of a kind (cms, gms or mcptt), or nil.
func (t *Target) Server(kind string) *Server {
	for _, server := range t.Servers {
		if server.Kind == kind {
			return server
		}
	}
	return nil
}

// Where names the place of a key in the file, or of the section where it belongs.
func (t *Target) Where(keys ...string) yamlfile.Pos { return t.source.PosOf(keys...) }

var fileValidator = sync.OnceValues(func() (*yamlfile.Validator, error) {
	return yamlfile.NewValidator(yamlfile.GenerateSchema[File]("target", false))
})

// Parse reads a target. Files that it names are relative to path, which may be empty.
func Parse(path string, raw []byte) (*Target, error) {
	validator, err := fileValidator()
	if err != nil {
		return nil, err
	}
	node, err := yamlfile.ParseOne(cmp.Or(path, "target"), raw)
	if err != nil {
		return nil, err
	}
	digest := sha256.Sum256(raw)
	t := &Target{Path: path, Digest: hex.EncodeToString(digest[:]), source: node}
	for _, stage := range []func() error{
		func() error { return yamlfile.CheckFormat(node, format) },
		func() error { return validator.Validate(node) },
		func() error { return new(yamlfile.Decoder).Decode(node, &t.File) },
		t.checkSyntax,
		func() error {
			return errors.Join(t.loadServers(), t.loadPool(), t.loadTLS(), t.loadTokens(), t.checkCore(), t.loadHooks(), t.loadProtection(), t.loadPartner())
		},
		t.loadHTTP,
	} {
		if err := stage(); err != nil {
			return nil, err
		}
	}
	t.fillDefaults()
	return t, nil
}

func (t *Target) fillDefaults() {
	t.EditionStated = t.Edition != ""
	t.Edition = cmp.Or(t.Edition, string(usage.DefaultEdition))
	t.Parallel = cmp.Or(t.Parallel, 8)
	t.Core.Mode = cmp.Or(t.Core.Mode, "simulated")
	t.Timeouts = Timeouts{
		Connect: cmp.Or(t.Timeouts.Connect, 3*time.Second),
		HTTP:    cmp.Or(t.Timeouts.HTTP, 10*time.Second),
		SIP:     cmp.Or(t.Timeouts.SIP, 16*time.Second),
		Notify:  cmp.Or(t.Timeouts.Notify, 15*time.Second),
		Quiet:   cmp.Or(t.Timeouts.Quiet, 7*time.Second),
		Settle:  cmp.Or(t.Timeouts.Settle, 2*time.Second),
		Command: cmp.Or(t.Timeouts.Command, 30*time.Second),
		Change:  cmp.Or(t.Timeouts.Change, 5*time.Second),
		Landing: cmp.Or(t.Timeouts.Landing, 30*time.Second), Retry: cmp.Or(t.Timeouts.Retry, 30*time.Second),
		Prompt: cmp.Or(t.Timeouts.Prompt, 5*time.Minute),
	}
	if t.BackupDir != "" {
		t.BackupDir = t.beside(t.BackupDir)
	} else if t.Path != "" {
		t.BackupDir = t.Path + ".backups"
	}
}

// beside resolves a file name against the folder of the target file.
func (t *Target) beside(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(t.Path), name)
}

// inlineOrFile returns the text of a key, or else the content of the file that its _file twin names.
func (t *Target) inlineOrFile(section, key, inline, file string) ([]byte, yamlfile.Pos, error) {
	if file == "" {
		return []byte(inline), t.Where(section, key), nil
	}
	pos := t.Where(section, key+"_file")
	if inline != "" {
		return nil, pos, pos.Errorf("give %s or %s_file, not both", key, key)
	}
	content, err := userfile.Read(t.beside(file), userfile.Key)
	if err != nil {
		return nil, pos, pos.Errorf("%v", err)
	}
	return content, pos, nil
}
