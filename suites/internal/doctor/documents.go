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

func (d *doctor) examineUsages(ctx context.Context, located []*target.Usage) {
	for i, u := range located {
		declared := d.server.Declared[i]
		if u.Identifier != "" {
			u = declared
		}
		found := d.examineUsage(ctx, declared, u)
		if found {
			d.usable = append(d.usable, u)
		}
		if !found && d.target.Hooks.SetUp == nil && len(d.readers(u)) > 0 || u.Path != declared.Path {
			d.block(need{what: document, usage: u.Name}, "%s is not served at its path", u.Name)
		}
	}
	d.examineAbsence(ctx)
}

// examineAbsence asks for a document that nobody has created, beside each that was found.
func (d *doctor) examineAbsence(ctx context.Context) {
	var inventing []*target.Usage
	for _, u := range d.usable {
		if actor := d.witness(ctx, u); actor != "" && u.Identifier == "" {
			beside := path.Dir(probeName(u, d.target.Pool.Cast(0)).Path) + "/" + probeWord + ".xml"
			if d.fetch(ctx, fetchKey{actor: actor, path: beside}).served() {
				inventing = append(inventing, u)
			}
		}
	}
	if len(inventing) > 0 {
		d.blameInvention("absent documents", "a GET of a name that nobody has created is served: "+usageNames(inventing))
	}
}

func (d *doctor) blameInvention(subject, seen string) {
	d.blame(subject, seen, "The server invents a document where 404 is due.", "RFC 4825 8.3")
}

// examineUsage reports whether the located path is right, as far as can be told.
func (d *doctor) examineUsage(ctx context.Context, declared, u *target.Usage) bool {
	readers, reader := d.readers(u), d.witness(ctx, u)
	if reader == "" && len(readers) == 0 {
		d.say(NotTried, u.Name, "an identity that may read it must be accepted first; no other is served it")
		return false
	}
	if reader == "" {
		reader = readers[max(0, slices.IndexFunc(readers, func(actor string) bool { return d.read(ctx, actor, "", u).served() }))]
	}
	if u.Identifier != "" {
		return d.examineIdentified(ctx, declared, reader)
	}
	cast, pathKey := d.target.Pool.Cast(0), d.key("usages", u.Name, "path")
	answer := d.read(ctx, reader, "", declared)
	seen := fmt.Sprintf("GET %s by %s got %s", declared.PathFor(cast.User, cast.Organisation), reader, answer)
	if u.Path != declared.Path {
		d.advise(Faulty, u.Name, seen, "The server keeps it at another known path, where it is served.", d.set(pathKey, u.Path))
		answer = d.read(ctx, reader, "", u)
	}
	switch {
	case answer.absent() && !u.Provisioned:
		d.say(Healthy, u.Name, "absent, as declared: a run creates it, and only a write can prove the path")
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
		d.advise(Faulty, u.Name, seen, "The server hangs or has stopped. "+d.slowHint()+".", d.at("timeouts.connect", "look into the server's log for %s, or raise timeouts.connect", u.Name))
	case !answer.served():
		d.advise(Faulty, u.Name, seen, "The server does not offer this usage at this path, or not to this reader.", d.at(pathKey, "check %s and who may read it, and look into the server's log", pathKey))
	default:
		document, err := xmldoc.Parse(answer.Body)
		if err != nil || !u.IsRoot(document) {
			d.advise(Faulty, u.Name, seen+fmt.Sprintf(", but no <%s> of %s", u.Root, u.Namespace),
				"The path leads to something else, such as a login page, or the server's document is broken.", d.at(pathKey, "check %s and %s", d.key("xcap_root"), pathKey))
			return false
		}
		d.say(Healthy, u.Name, "served at %s", u.Path)
		d.examineReaders(ctx, u, reader)
		d.examineMediaType(ctx, u, reader)
		d.examineEdition(u, document)
		return true
	}
	return false
}

// examineReaders tries the other readers, and then the documents of the other users.
func (d *doctor) examineReaders(ctx context.Context, u *target.Usage, served string) {
	for _, actor := range d.readers(u) {
		answer, key := d.read(ctx, actor, "", u), d.key("usages", u.Name, "read")
		if answer.served() {
			continue
		}
		d.block(need{what: readable, usage: u.Name, actor: actor}, "%s is not served %s", actor, u.Name)
		// No specification says what an administrator may read.
		registered := u.Registered
		if seen := fmt.Sprintf("GET by %s got %s", actor, answer); actor != "admin" && target.Allows(registered.Readers, actor, "user") {
			d.blame(u.Name+" readers", seen, "The server keeps the document from a reader for whom it is meant, unless that identity lacks its rights there.", d.clause("6.3.3.3", "6.3.3.3"))
		} else {
			d.advise(Faulty, u.Name+" readers", seen, "The target names a reader whom no specification demands, and the server does not serve it.", d.at(key, "take %s out of %s", actor, key))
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

func (d *doctor) examineMediaType(ctx context.Context, u *target.Usage, served string) {
	var types []string
	for _, actor := range append(d.readers(u), served) {
		if answer := d.read(ctx, actor, "", u); answer.served() {
			header, _ := answer.Field("Content-Type")
			served, _, _ := mime.ParseMediaType(header)
			types = append(types, served)
		}
	}
	registered := u.Registered
	const clause = "RFC 4825 8.3"
	switch subject, types := u.Name+" media type", slices.Compact(slices.Sorted(slices.Values(types))); {
	case len(types) > 1:
		d.blame(subject, fmt.Sprintf("it differs from reader to reader: %q", types), "A usage has one media type.", clause)
	case types[0] == "":
		d.blame(subject, "the answer has no valid Content-Type", "A document is served with the media type of its usage.", clause)
	case strings.EqualFold(types[0], u.MediaType):
	case strings.EqualFold(u.MediaType, registered.MediaType):
		d.blame(subject, fmt.Sprintf("served as %s, not as %s", types[0], u.MediaType), "A document is served with the media type of its usage.", clause)
	default:
		d.advise(Faulty, subject, fmt.Sprintf("served as %s, not as %s", types[0], u.MediaType),
			"The target states a media type that is neither the usage's nor the server's.", d.set(d.key("usages", u.Name, "media_type"), registered.MediaType))
	}
}

func (d *doctor) examineEdition(u *target.Usage, document *xmldoc.Document) {
	if u.Declared() {
		return
	}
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
		d.blame(subject, fmt.Sprintf("the document fits no edition; line %d: %s", defect.Line, defect.Message), "The server holds an invalid document.", "the schema of "+u.Name)
	case slices.Contains(fitting, d.target.Edition), !d.target.EditionStated && len(u.Writers) == 0:
		d.say(Healthy, subject, "%s", fits)
	default:
		d.advise(Faulty, subject, fits+", but not "+d.target.Edition, "The server follows another edition of TS 24.484.", d.set("edition", fitting[len(fitting)-1]))
	}
}
