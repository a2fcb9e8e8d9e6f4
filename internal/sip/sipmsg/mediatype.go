package sipmsg

import "strings"

// SameMediaType compares two media types without their parameters.
func SameMediaType(a, b string) bool {
	a, _ = SplitParams(a)
	b, _ = SplitParams(b)
	return strings.EqualFold(a, b)
}
