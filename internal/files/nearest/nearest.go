// Package nearest finds what someone probably meant to type.
package nearest

import (
	"strings"

	"github.com/agnivade/levenshtein"
)

// closest returns the candidate closest to word, or "" if there are no candidates.
func closest(word string, candidates []string) string {
	// Nothing this long is a typing slip, and the distance is quadratic.
	const longest = 200
	word = strings.ToLower(word[:min(len(word), longest)])
	best, bestDistance := "", 0
	for _, candidate := range candidates {
		distance := levenshtein.ComputeDistance(word, strings.ToLower(candidate))
		if best == "" || distance < bestDistance {
			best, bestDistance = candidate, distance
		}
	}
	return best
}

// Hint is the end of an error message that names the closest candidate.
func Hint(word string, candidates []string) string {
	best := closest(word, candidates)
	if best == "" {
		return ""
	}
	return `; did you mean "` + best + `"?`
}
