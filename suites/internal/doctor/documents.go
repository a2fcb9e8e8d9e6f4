package doctor

import (
	"context"
	"fmt"
	"mime"
	"path"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// maxCastsProbed bounds the users whose documents are looked for.
const maxCastsProbed = 32

// knownPaths returns the paths at which servers are known to keep a usage's document.
func knownPaths(u *target.Usage) []string {
	registered, _ := usage.ByName(u.Name)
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
		if slices.ContainsFunc(d.readers(declared), func(actor string) bool { return d.read(ctx, actor, "", &moved).served() }) {
			return &moved
		}
	}
	return declared
}

func (d *doctor) examineUsages(ctx context.Context, located []*target.Usage) {
	// Where nothing at all is found, the root is the likelier cause than each path.
	if len(located) > 1 && d.target.Hooks.SetUp == nil && !slices.ContainsFunc(located, func(u *target.Usage) bool {
		readers := d.readers(u)
		return !u.Provisioned || len(readers) == 0 || !d.read(ctx, readers[0], "", u).absent() ||
			!d.fetch(ctx, fetchKey{actor: readers[0], path: capabilitiesPath}).absent()
	}) {
		d.advise(Faulty, "documents", "404 for "+usageNames(located)+" and xcap-caps", "The path of the XCAP root is wrong, or nothing is provisioned.",
			d.at(d.key("xcap_root"), "check the path in %s", d.key("xcap_root")))
		return
	}
	for i, u := range located {
		if declared := d.server.Declared[i]; d.examineUsage(ctx, declared, u) {
			d.usable = append(d.usable, declared)
		}
	}
}

// examineUsage reports whether the declared path is right, as far as can be told.
func (d *doctor) examineUsage(ctx context.Context, declared, u *target.Usage) bool {
	readers := d.readers(u)
	if len(readers) == 0 {
		d.say(NotTried, u.Name, "an identity that may read it must be accepted first")
		return false
	}
	if u.Identifier != "" {
		return d.examineIdentified(ctx, declared, readers[0])
	}
	reader := readers[max(0, slices.IndexFunc(readers, func(actor string) bool { return d.read(ctx, actor, "", u).served() }))]
	cast, pathKey := d.target.Pool.Cast(0), d.key("usages", u.Name, "path")
	answer := d.read(ctx, reader, "", declared)
	seen := fmt.Sprintf("GET %s by %s got %s", declared.PathFor(cast.User, cast.Organisation), reader, answer)
	switch {
	case u.Path != declared.Path:
		d.advise(Faulty, u.Name, seen, "The server keeps it at another known path, where it is served.", d.set(pathKey, u.Path))
	case answer.absent() && !u.Provisioned:
		d.say(Healthy, u.Name, "absent, as declared: a run creates it, and only that can prove the path")
		return true
	case answer.absent():
		change := d.at(pathKey, `provision it ("mcxspec init" lists what), or set %s`, pathKey)
		if len(u.Writers) > 0 {
			change += ", or set provisioned to false to have it created"
		}
		if d.target.Hooks.SetUp != nil {
			d.say(Noted, u.Name, "%s; hooks.set_up, which doctor does not run, may provision it", seen)
			break
		}
		d.advise(Faulty, u.Name, seen, "The document is not provisioned, or lies at a path that is none of the known ones.", change)
	case answer.err != nil:
		d.advise(Faulty, u.Name, seen, "The server hangs or has stopped. "+d.slowHint()+".", "look into the server's log")
	case !answer.served():
		d.advise(Faulty, u.Name, seen, "The server does not offer this usage at this path, or not to this reader.", d.at(pathKey, "set %s, or remove the usage", pathKey))
	default:
		document, err := xmldoc.Parse(answer.Body)
		if err != nil || !u.IsRoot(document) {
			d.advise(Faulty, u.Name, seen+fmt.Sprintf(", but no <%s> of %s", u.Root, u.Namespace),
				"The path leads to something else, such as a login page, or the server's document is broken.", d.at(pathKey, "check %s and %s", d.key("xcap_root"), pathKey))
			return false
		}
		d.say(Healthy, u.Name, "served at %s", u.Path)
		d.examineReaders(ctx, u, reader)
		d.examineMediaType(ctx, u)
		d.examineEdition(u, document)
		return true
	}
	return false
}

// examineReaders tries the other readers, and then the documents of the other users.
func (d *doctor) examineReaders(ctx context.Context, u *target.Usage, served string) {
	for _, actor := range d.readers(u) {
		if answer, key := d.read(ctx, actor, "", u), d.key("usages", u.Name, "read"); !answer.served() {
			d.advise(Faulty, u.Name+" readers", fmt.Sprintf("GET by %s got %s", actor, answer),
				"The server lets fewer read it than the target says.", d.at(key, "take %s out of %s", actor, key))
		}
	}
	for i := 1; u.Provisioned && i < min(d.target.Pool.Size(), maxCastsProbed); i++ {
		cast := d.target.Pool.Cast(i)
		document := u.PathFor(cast.User, cast.Organisation)
		if answer := d.fetch(ctx, fetchKey{actor: served, path: document, cast: i}); !answer.served() {
			d.advise(Faulty, u.Name+" of other users", fmt.Sprintf("GET %s by %s got %s", document, cast.Identity(served).ID, answer),
				"Only some of the target's users and organisations are provisioned, or have a token that is accepted.",
				d.at("identities.users", "provision them all, or name fewer in identities"))
			return
		}
	}
}

func (d *doctor) examineMediaType(ctx context.Context, u *target.Usage) {
	var types []string
	for _, actor := range d.readers(u) {
		if answer := d.read(ctx, actor, "", u); answer.served() {
			header, _ := answer.Field("Content-Type")
			served, _, _ := mime.ParseMediaType(header)
			types = append(types, served)
		}
	}
	switch subject, types := u.Name+" media type", slices.Compact(types); {
	case len(types) > 1:
		d.say(Noted, subject, "it differs from reader to reader, which a run reports: %q", types)
	case types[0] == "":
		d.say(Noted, subject, "the answer has no valid Content-Type, which a run reports")
	case !strings.EqualFold(types[0], u.MediaType):
		d.advise(Faulty, subject, fmt.Sprintf("served as %s, not as %s", types[0], u.MediaType),
			"The server uses another media type."+orFault, d.set(d.key("usages", u.Name, "media_type"), types[0]))
	}
}

func (d *doctor) examineEdition(u *target.Usage, document *xmldoc.Document) {
	var fitting []string
	var defect usage.Violation
	for _, edition := range usage.Editions() {
		violations := u.Validate(document, usage.Context{Edition: edition})
		if i := slices.IndexFunc(violations, func(v usage.Violation) bool { return v.Rule == "schema" }); i < 0 {
			fitting = append(fitting, string(edition))
		} else if string(edition) == d.target.Edition {
			defect = violations[i]
		}
	}
	subject, fits := u.Name+" edition", "the document fits "+strings.Join(fitting, ", ")
	switch {
	case len(fitting) == len(usage.Editions()):
		d.say(Healthy, subject, "the document fits every edition")
	case len(fitting) == 0:
		d.say(Noted, subject, "the document fits no edition, which a run reports; line %d: %s", defect.Line, defect.Message)
	case slices.Contains(fitting, d.target.Edition), !d.target.EditionStated && len(u.Writers) == 0:
		d.say(Healthy, subject, "%s", fits)
	default:
		d.advise(Faulty, subject, fits+", but not "+d.target.Edition, "The server follows another edition of TS 24.484.", d.set("edition", fitting[len(fitting)-1]))
	}
}
