package scenarios

import "time"

// NotifyConditions are about the NOTIFYs of a step.
type NotifyConditions struct {
	Notified *bool       `key:"notified" doc:"Whether a NOTIFY arrives."`
	Notify   *Conditions `key:"notify" doc:"Conditions on the latest NOTIFY of the step."`
	State    string      `key:"state" enum:"some|none|missing" doc:"Whether the step's NOTIFYs tell of any resource. Unlike none, missing does not make the step wait to be sure."`
	Reports  []string    `key:"reports" doc:"The step's NOTIFYs tell of each of these documents or URIs."`
	Omits    []string    `key:"omits" doc:"The step's NOTIFYs tell of none of these documents or URIs."`
	Entry    *Entry      `key:"entry" doc:"Conditions on the latest xcap-diff entry for the step's document."`

	NotifiedWithin time.Duration `key:"notified-within" doc:"The step's first NOTIFY comes within this time of the response, or of the start of an await."`

	InOrder  []string  `key:"in-order" doc:"The ETags of the document's versions, oldest first. The step's NOTIFYs never go back among them."`
	Stepwise []string  `key:"stepwise" doc:"The ETags of all the document's versions, oldest first. No patch skips one."`
	Patches  []Version `key:"patches" doc:"Versions of the document. Each patch between two of them turns the one into the other."`
}

// Version is a document as a GET gave it.
type Version struct {
	ETag string `key:"etag,required" doc:"Its entity tag."`
	Body string `key:"body,required" doc:"Its content."`
}

// Entry holds conditions on the attributes of an xcap-diff entry.
type Entry struct {
	For            string `key:"for" doc:"The URI of an element or attribute, whose entry is meant in place of the document's."`
	Exists         *bool  `key:"exists" doc:"Whether the entry says that the resource exists."`
	ContentAsIn    string `key:"content-as-in" doc:"A document. The entry holds that element or attribute as it is there, or withholds an element."`
	NamespacesAsIn string `key:"namespaces-as-in" doc:"A document. The names in the entry's element have the prefixes and namespaces that they have there."`
	Sel            *Value `key:"sel" doc:"The sel attribute."`
	NewETag        *Value `key:"new-etag" doc:"The new-etag attribute."`
	PreviousETag   *Value `key:"previous-etag" doc:"The previous-etag attribute."`
}

// absence reports whether the conditions hold when something does not arrive.
func (c *Conditions) absence() bool {
	return c.Outcome == "refused" || c.State == "none" || len(c.Omits) > 0 || c.Notified != nil && !*c.Notified || c.noRequest()
}
