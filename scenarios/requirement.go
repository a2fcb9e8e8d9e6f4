package scenarios

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

// Requirement is one thing that a specification asks of a server, or of a client.
type Requirement struct {
	Pos       yamlfile.Pos
	ID        string `key:"id,required" doc:"SOURCE/CLAUSE/NAME, such as 24.484/8.4.2.6/alias-length."`
	Level     string `key:"level,required" enum:"must|should|may" doc:"A broken must fails, a broken should warns, and a may is only recorded."`
	Of        string `key:"of" enum:"server|client" doc:"Whom it binds. The default is server."`
	Grade     string `key:"grade" enum:"P|N|I" doc:"P (the default): specification text. N: a third party's notes. I: what implementations do. N and I only warn."`
	Conflict  bool   `key:"conflict" doc:"Two normative texts disagree on it, so a breach only warns."`
	Text      string `key:"text,required" doc:"The requirement in one sentence."`
	Reading   string `key:"reading" doc:"How the text is read where it is wrong, silent or in conflict."`
	Excluded  string `key:"excluded" doc:"Why no scenario can check it."`
	Exclusion string `key:"exclusion" enum:"not-covered|not-observable|no-duty" doc:"The kind of reason in excluded. not-covered (the default): it binds the server, but the text is not at hand. not-observable: nothing outside shows it. no-duty: it does not bind this server."`
}

var requirementID = regexp.MustCompile(`^[a-z0-9.-]+/[A-Za-z0-9.-]+/[a-z0-9-]+$`)

// OfClient reports a duty of a client, or of a server where it acts as one.
func (r *Requirement) OfClient() bool { return r.Of == "client" }

// Provisional reports whether the requirement rests on second-hand facts.
func (r *Requirement) Provisional() bool { return r.Grade == "N" || r.Grade == "I" }

// WarnsOnly says why a breach of this must can only warn: "provisional" or "conflict". It is "" for any other requirement.
func (r *Requirement) WarnsOnly() string {
	switch {
	case r.Level != "must" || r.Excluded != "":
		return ""
	case r.Provisional():
		return "provisional"
	case r.Conflict:
		return "conflict"
	}
	return ""
}

// KindOfExclusion is "" for a requirement that is not excluded. One that names no kind counts as a gap in our coverage.
func (r *Requirement) KindOfExclusion() string {
	if r.Excluded == "" {
		return ""
	}
	return cmp.Or(r.Exclusion, "not-covered")
}

// Clause is the source as people cite it, such as "TS 24.484 8.4.2.6".
func (r *Requirement) Clause() string {
	source, rest, _ := strings.Cut(r.ID, "/")
	clause, _, _ := strings.Cut(rest, "/")
	if number, ok := strings.CutPrefix(source, "rfc"); ok {
		source = "RFC " + number
	} else if source[0] >= '0' && source[0] <= '9' {
		source = "TS " + source
	}
	return source + " " + clause
}
