package sipmsg

import (
	"strconv"
	"strings"
	"time"
)

// ExternalBody is the media type of a part that points to its content (RFC 4483).
const ExternalBody = "message/external-body"

// SameMediaType compares two media types without their parameters.
func SameMediaType(a, b string) bool {
	// RFC 3261 25.1 allows white space around the slash.
	typeA, subtypeA, _ := strings.Cut(BareValue(a), "/")
	typeB, subtypeB, _ := strings.Cut(BareValue(b), "/")
	return strings.EqualFold(trim(typeA), trim(typeB)) && strings.EqualFold(trim(subtypeA), trim(subtypeB))
}

// Seconds reads a delta-seconds value. One beyond 32 bits counts as the largest (RFC 3261 20.19).
func Seconds(text string) (time.Duration, bool) {
	seconds, err := strconv.ParseUint(text, 10, 32)
	return time.Duration(seconds) * time.Second, err == nil || seconds > 0
}
