package starter

import (
	"bytes"
	"cmp"
	_ "embed" // for the template
	"errors"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

//go:embed target.yaml.tmpl
var targetTemplate string

// Few users are quick to provision. Where nothing needs provisioning, many make the run short.
const (
	fewUsers  = 2
	manyUsers = 32
)

// blanks are what the template is filled with.
type blanks struct {
	Options
	KeyFile, SecretsFile string
	Holders              target.KeyHolders
	Users                int
	Chosen, Others       []offeredUsage
}

type offeredUsage struct{ *usage.Usage }

// MadeByClients reports whether such documents come from clients, where 3GPP's come from the operator.
func (u offeredUsage) MadeByClients() bool { return !strings.HasPrefix(u.AUID, "org.3gpp.") }

// render returns a new target file.
func render(options Options, keyFile string) ([]byte, error) {
	if options.GMSSIP != "" && options.GMSXCAPRoot == "" {
		return nil, errors.New("a GMS needs its XCAP root beside its SIP address: add --gms-xcap-root")
	}
	b := blanks{Options: options, KeyFile: keyFile, SecretsFile: secretsFile, Holders: exampleHolders(), Users: fewUsers}
	b.XCAPRoot = cmp.Or(b.XCAPRoot, "https://cms.example.com/xcap")
	if len(b.Usages) == 0 {
		b.Usages = []string{"mcptt-service-config", "mcptt-user-profile"}
	}
	for _, u := range usage.Of("cms") {
		if slices.Contains(b.Usages, u.Name) {
			b.Chosen = append(b.Chosen, offeredUsage{u})
		} else {
			b.Others = append(b.Others, offeredUsage{u})
		}
	}
	for _, name := range b.Usages {
		if u, known := usage.ByName(name); !known || u.Server != "cms" {
			return nil, usage.Unknown(name, usage.Of("cms"))
		}
	}
	if b.Write && !slices.ContainsFunc(b.Chosen, func(u offeredUsage) bool { return !u.MadeByClients() }) {
		b.Users = manyUsers
	}
	parsed, err := template.New("target").Funcs(template.FuncMap{
		"quote": strconv.Quote, "join": func(words []string) string { return strings.Join(words, ", ") },
	}).Parse(targetTemplate)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = parsed.Execute(&out, b)
	return out.Bytes(), err
}
