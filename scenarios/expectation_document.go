package scenarios

// DocumentConditions are about a document that was fetched or written.
type DocumentConditions struct {
	Document string      `key:"document" enum:"own|written|identical|unchanged|changed" doc:"What the body is, or after a write what was read back."`
	Valid    *Validity   `key:"valid" doc:"The document fits the content model and constraints of its usage."`
	ReadBack *Conditions `key:"read-back" doc:"Conditions on the GET that follows a write."`
	Kept     []string    `key:"kept" doc:"XPath expressions that have the same value before and after a write."`
	Part     *Part       `key:"part" doc:"The body is this part of a document that was fetched before."`
}

// Part names a node of a document by XPath.
type Part struct {
	Of           string `key:"of,required" doc:"The whole document, from a variable that an earlier step saved."`
	Element      string `key:"element" doc:"The body is this element."`
	Attribute    string `key:"attribute" doc:"The body is the value of this attribute."`
	Bindings     string `key:"bindings" doc:"The body lists the namespace bindings in scope at this element."`
	Declarations string `key:"declarations" doc:"The body's element declares no namespace that this element does not."`
}

// Validity chooses among the rules of a usage.
type Validity struct {
	All    bool     `key:"all,short" doc:"Every rule."`
	Only   []string `key:"only" doc:"These rules alone."`
	Except []string `key:"except" doc:"Every rule but these."`
}
