package scenarios

// DocumentConditions are about a document that was fetched or written.
type DocumentConditions struct {
	Document string      `key:"document" enum:"own|written|identical|unchanged|changed" doc:"What the body is, or after a write what was read back."`
	Valid    *Validity   `key:"valid" doc:"The document fits the content model and constraints of its usage."`
	ReadBack *Conditions `key:"read-back" doc:"Conditions on the GET that follows a write."`
}

// Validity chooses among the rules of a usage.
type Validity struct {
	All    bool     `key:"all,short" doc:"Every rule."`
	Only   []string `key:"only" doc:"These rules alone."`
	Except []string `key:"except" doc:"Every rule but these."`
}
