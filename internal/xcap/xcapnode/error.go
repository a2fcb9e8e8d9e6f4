package xcapnode

import "fmt"

// Kind is an outcome of RFC 4825 section 8. Those that lead to 409 are spelt as their error element.
type Kind string

// The kinds of Error.
const (
	UnknownSelector Kind = "unknown-selector" // 404: malformed, or an extension
	UnboundPrefix   Kind = "unbound-prefix"   // 400
	NoMatch         Kind = "no-match"         // 404: no node, or several
	ReadOnly        Kind = "read-only"        // 405: namespace bindings cannot be written
	NoParent        Kind = "no-parent"
	NotUTF8         Kind = "not-utf-8"
	NotXMLFrag      Kind = "not-xml-frag"
	NotXMLAttValue  Kind = "not-xml-att-value"
	CannotInsert    Kind = "cannot-insert"
	CannotDelete    Kind = "cannot-delete"
	RootRequired    Kind = "schema-validation-error"
)

// Error is the type of every error of this package.
type Error struct {
	Kind    Kind
	Message string
	// Ancestor is, for NoParent, the escaped selector of the closest element that exists. It is "" if only the document does.
	Ancestor string
}

func (e *Error) Error() string { return e.Message }

func fail(kind Kind, format string, args ...any) *Error {
	return &Error{Kind: kind, Message: fmt.Sprintf(format, args...)}
}
