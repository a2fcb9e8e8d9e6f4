package doctor

import (
	"context"
	"path"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// knownPaths returns the paths at which servers are known to keep a usage's document.
func knownPaths(u *target.Usage) []string {
	registered := u.Registered
	usual := registered.Path
	paths := []string{usual, strings.Replace(usual, "/global/{organisation}/", "/global/", 1), strings.Replace(usual, "-1.xml", "-0.xml", 1)}
	if service, ok := strings.CutSuffix(u.Name, "-ue-config"); ok {
		paths = append(paths, path.Dir(usual)+"/"+service+"-ue-configuration.xml") // TS 37.579-1
	}
	return paths
}

// locate returns the usage with the path at which its document is served, or as it is if there is none.
func (d *doctor) locate(ctx context.Context, declared *target.Usage) *target.Usage {
	for _, candidate := range append([]string{declared.Path}, knownPaths(declared)...) {
		moved, described := *declared, *declared.Usage
		described.Path, moved.Usage = candidate, &described
		// At the declared path, whatever is served is looked into.
		if d.witness(ctx, &moved) != "" || candidate == declared.Path && slices.ContainsFunc(d.readers(declared), func(actor string) bool { return d.read(ctx, actor, "", &moved).served() }) {
			return &moved
		}
	}
	return declared
}

func (d *doctor) locateAll(ctx context.Context) []*target.Usage {
	located := make([]*target.Usage, len(d.server.Declared))
	for i, u := range d.server.Declared {
		located[i] = d.locate(ctx, u)
	}
	return located
}

// holds reports whether the answer is a document of the usage.
func (f fetched) holds(u *target.Usage) bool {
	if !f.served() {
		return false
	}
	document, err := f.XML()
	return err == nil && u.IsRoot(document)
}

// witness returns someone who is served a usage's document, or "".
func (d *doctor) witness(ctx context.Context, u *target.Usage) string {
	for _, actor := range d.witnesses(u) {
		// Where one request hangs, so would the others.
		if answer := d.read(ctx, actor, "", u); answer.holds(u) {
			return actor
		} else if answer.err != nil {
			break
		}
	}
	return ""
}

// nothingFound is true where the root is a likelier cause than each path.
func (d *doctor) nothingFound(ctx context.Context, located []*target.Usage) bool {
	provisioned := slices.DeleteFunc(slices.Clone(located), func(u *target.Usage) bool { return !u.Provisioned })
	return len(provisioned) > 1 && d.target.Hooks.SetUp == nil && !slices.ContainsFunc(provisioned, func(u *target.Usage) bool {
		actor := d.witnesses(u)[0]
		return !d.read(ctx, actor, "", u).absent() || !d.fetch(ctx, fetchKey{actor: actor, path: capabilitiesPath}).absent()
	})
}
