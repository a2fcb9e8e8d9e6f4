package nearest

import (
	"fmt"
	"slices"
)

// OneOf refuses a name that is not among the known ones.
func OneOf(what, name string, known []string) error {
	if slices.Contains(known, name) {
		return nil
	}
	return fmt.Errorf("unknown %s %q%s", what, name, Hint(name, known))
}
