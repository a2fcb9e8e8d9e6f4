package scenarios

// NotifyConditions are about the NOTIFYs of a step.
type NotifyConditions struct {
	Notified *bool       `key:"notified" doc:"Whether a NOTIFY arrives."`
	Notify   *Conditions `key:"notify" doc:"Conditions on the latest NOTIFY of the step."`
	State    string      `key:"state" enum:"some|none" doc:"Whether the step's NOTIFYs tell of any resource."`
	Reports  []string    `key:"reports" doc:"The step's NOTIFYs tell of each of these documents or URIs."`
	Omits    []string    `key:"omits" doc:"The step's NOTIFYs tell of none of these documents or URIs."`
	Entry    *Entry      `key:"entry" doc:"Conditions on the latest xcap-diff entry for the step's document."`
}

// Entry holds conditions on the attributes of an xcap-diff entry.
type Entry struct {
	Sel          *Value `key:"sel" doc:"The sel attribute."`
	NewETag      *Value `key:"new-etag" doc:"The new-etag attribute."`
	PreviousETag *Value `key:"previous-etag" doc:"The previous-etag attribute."`
}

// absence reports whether the conditions hold when something does not arrive.
func (c *Conditions) absence() bool {
	return c.Outcome == "refused" || c.State == "none" || len(c.Omits) > 0 || c.Notified != nil && !*c.Notified
}
