package reports

import (
	"strings"

	"github.com/mcxspec/mcxspec/reports/internal/text"
)

// Target says what was tested.
type Target struct {
	Vendor  string `json:"vendor,omitempty"`
	Product string `json:"product,omitempty"`
	Version string `json:"version,omitempty"`
	File    string `json:"file,omitempty"`
	Digest  string `json:"digest,omitempty"` // SHA-256 of the target file
	// Observed names the capture or the lab, if the traffic was not our own.
	Observed string `json:"observed,omitempty"`
	// Reference is set when the run judged the built-in servers and no real product.
	Reference  bool     `json:"reference,omitempty"`
	Faults     []string `json:"faults,omitempty"`
	Variations []string `json:"variations,omitempty"`
	Edition    string   `json:"edition,omitempty"`
	Usages     []string `json:"usages,omitempty"`
}

// describe says in one line what was tested.
func (t Target) describe() string {
	if t.Observed != "" {
		return text.Inline(strings.TrimSuffix(t.Observed+", with "+t.name(), ", with "))
	}
	if t.Reference {
		reference, joint := "the built-in reference servers (no real product)", " with "
		if len(t.Faults) > 0 {
			reference, joint = reference+joint+"faults: "+text.Inline(strings.Join(t.Faults, ", ")), "; and "
		}
		if len(t.Variations) > 0 {
			reference += joint + "variations: " + text.Inline(strings.Join(t.Variations, ", "))
		}
		return reference
	}
	name := t.name()
	switch {
	case name != "" && t.File != "":
		return text.Inline(name + " (" + t.File + ")")
	case name != "":
		return text.Inline(name)
	case t.File != "":
		return "the server in " + text.Inline(t.File)
	}
	return "an unnamed server"
}

func (t Target) name() string {
	return strings.Join(strings.Fields(t.Vendor+" "+t.Product+" "+t.Version), " ")
}
