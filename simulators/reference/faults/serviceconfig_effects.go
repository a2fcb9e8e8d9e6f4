package faults

import (
	"bytes"
	"net/http"
	"slices"

	"github.com/beevik/etree"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xcap/xcaperror"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

const (
	emergency     = "emergency-resource-priority"
	imminentPeril = "imminent-peril-resource-priority"
	normal        = "normal-resource-priority"
)

func namespacePath(priority string) string {
	return "on-network/" + priority + "/resource-priority-namespace"
}

func levelPath(priority string) string {
	return "on-network/" + priority + "/resource-priority-priority"
}

func serviceConfig() *usage.Usage {
	u, _ := usage.ByName(cms.ServiceConfig)
	return u
}

// config is a service configuration. Its paths begin at <service-configuration-params>.
type config struct{ *xmldoc.Document }

func (c config) has(path string) bool {
	_, found := c.Lookup(serviceConfig().Base, path)
	return found
}

func (c config) value(path string) string {
	value, _ := c.Lookup(serviceConfig().Base, path)
	return value
}

func (c config) level(priority string) string { return c.value(levelPath(priority)) }

// replace changes a value that is there.
func (c config) replace(path, value string) {
	if c.has(path) {
		_ = c.Set(serviceConfig().Base, path, value) // Set fails only for a path that leads nowhere.
	}
}

func (c config) hasForeignElement() bool {
	return slices.ContainsFunc(c.FindElements("//*"), func(e *etree.Element) bool {
		return xmldoc.Resolve(e, e.Space) != serviceConfig().Namespace
	})
}

// overlook drops the violations of a rule, or only those that pass when.
func overlook(rule string, when func(config, usage.Violation) bool) tamper.Effect {
	return overlookIn(cms.ServiceConfig, rule, when)
}

func overlookIn(name, rule string, when func(config, usage.Violation) bool) tamper.Effect {
	return tamper.Effect{Review: func(verdict cms.Verdict) []usage.Violation {
		return slices.DeleteFunc(verdict.Violations, func(v usage.Violation) bool {
			return verdict.Usage.Name == name && v.Rule == rule && (when == nil || when(config{verdict.Document}, v))
		})
	}}
}

// acceptWrongAUID answers 201 to a service configuration that is sent under another AUID.
func acceptWrongAUID(u *usage.Usage) tamper.Effect {
	return onResponse(http.StatusConflict, func(req *xcap.Request, resp *xcap.Response) {
		if report, _ := xcaperror.Parse(resp.Body); report.Phrase == cms.WrongAUID && bytes.Contains(req.Body, []byte(u.Namespace)) {
			*resp = *xcap.Status(http.StatusCreated)
			resp.Header.Set("ETag", `"misfiled"`)
		}
	})
}

// refuse adds a rule that the clause does not have.
func refuse(phrase string, when func(config) bool) tamper.Effect {
	return tamper.Effect{Review: func(verdict cms.Verdict) []usage.Violation {
		if verdict.Usage.Name != cms.ServiceConfig || !when(config{verdict.Document}) {
			return verdict.Violations
		}
		return append(verdict.Violations, usage.Violation{Error: "constraint-failure", Phrase: phrase})
	}}
}

// onServed rewrites the service configurations that go to an MCS server, so that a writer still reads back what it wrote.
func onServed(rewrite func(*xcap.Response)) tamper.Effect {
	return onResponse(http.StatusOK, func(req *xcap.Request, resp *xcap.Response) {
		if req.Method == http.MethodGet && req.Node == nil && isFromServer(req) && req.Document.AUID == serviceConfig().AUID {
			rewrite(resp)
		}
	})
}

func editServed(edit func(config)) tamper.Effect {
	return onServed(func(resp *xcap.Response) {
		if doc, err := xmldoc.Parse(resp.Body); err == nil {
			edit(config{doc})
			resp.Body = doc.Bytes()
		}
	})
}
