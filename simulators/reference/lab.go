package reference

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
	"github.com/mcxspec/mcxspec/simulators/idms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/folder"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/gms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/provoke"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// Lab is what a real client needs of the servers. With one, a user may write its own resource-lists, the group that
// the sample profile names exists, and the sample initial configuration names these servers.
type Lab struct {
	// Core is the address of a SIP core before the servers, as host:port. Without it there is none.
	Core string
	// Data is a folder with users.yaml and documents.
	Data string
	// HTTPAuth is bearer, which is the default, digest or off.
	HTTPAuth string
	// Provoke is what is done to each new subscription: change, shorten[=SECONDS], end[=REASON[:RETRY-AFTER]]. It needs OnReaction.
	Provoke []string
	// Wait is how long a provoked client has to react. The default is 10 s.
	Wait time.Duration

	// The functions may be nil. They are called concurrently, and hold the servers up while they run.

	// OnMessage gets each message that a client sends or is sent, in order.
	OnMessage func(wire.Passing)
	// OnNews gets a line about a refusal or a provocation. It may quote a client.
	OnNews     func(string)
	OnReaction func(Reaction)
}

// Reaction is one thing that a client did, or left undone, after a provocation.
type Reaction = provoke.Reaction

const defaultWait = 10 * time.Second

func (s *setup) resolveLab(o Options) (err error) {
	if o.Lab == nil {
		return nil
	}
	s.lab = *o.Lab
	s.lab.HTTPAuth, s.lab.Wait = cmp.Or(s.lab.HTTPAuth, bearerAuth), cmp.Or(s.lab.Wait, defaultWait)
	if !slices.Contains([]string{bearerAuth, digestAuth, noAuth}, s.lab.HTTPAuth) {
		return fmt.Errorf("HTTP authorisation is %s, %s or %s, not %q", bearerAuth, digestAuth, noAuth, s.lab.HTTPAuth)
	}
	if s.lab.Data != "" {
		s.folder, err = folder.Read(s.lab.Data, usage.Edition(o.Edition))
	}
	return err
}

func (s *Servers) say(line string) {
	if s.setup.lab.OnNews != nil {
		s.setup.lab.OnNews(line)
	}
}

func (s *Servers) prepareProvoker() error {
	lab := s.setup.lab
	steps, err := provoke.ParseAll(lab.Provoke)
	if err != nil || lab.OnReaction == nil {
		return err
	}
	s.provoker = provoke.New(provoke.Config{Steps: steps, Wait: lab.Wait, Say: s.say, Judged: lab.OnReaction, Running: func(callID string) []notifier.Handle {
		if !s.started.Load() {
			return nil
		}
		return append(s.cms.notifier.Running(callID), s.gms.server.Notifier().Running(callID)...)
	}})
	return nil
}

// Provoke does what a line says to the running subscriptions: a provocation as in Lab, with a space for "=", and then perhaps a user.
func (s *Servers) Provoke(line string) error {
	words, subscriber := strings.Fields(line), ""
	if s.provoker == nil {
		return errors.New("nobody listens to the reactions")
	}
	if n := len(words) - 1; n > 0 {
		if user, known := s.setup.folder.Roster.Find(words[n]); known {
			words, subscriber = words[:n], user.ID
		} else if strings.Contains(words[n], "@") {
			return s.unknownUser(words[n])
		}
	}
	step, err := provoke.Parse(strings.Join(words, "="))
	if err != nil {
		return err
	}
	return s.provoker.Now(step, subscriber)
}

// addresses are those that an initial UE configuration gives a client.
func (s *Servers) addresses() map[string]string {
	if s.setup.Lab == nil {
		return nil
	}
	cmsRoot, gmsRoot := cmp.Or(s.setup.AdvertiseXCAPRoot, s.cms.web.root.String()), s.gms.web.root.String()
	return map[string]string{
		"idms-auth-endpoint": s.issuer() + "/authorize", "idms-token-endpoint": s.issuer() + "/token",
		"cms": cmsRoot, "CMS-XCAP-root-URI": cmsRoot, "gms": gmsRoot, "GMS-XCAP-root-URI": gmsRoot, "GMS-URI": gmsProxyPSI(s.setup.GMSDomain),
	}
}

func (s *Servers) issuer() string {
	return s.cms.web.root.Scheme + "://" + s.cms.web.root.Host + idms.Path
}

func (s *Servers) sampleGroup() string { return "sip:patrol@" + s.setup.GMSDomain }

func (s *Servers) startLab() error {
	if s.setup.Lab == nil {
		return nil
	}
	var mistakes []error
	for _, doc := range s.setup.folder.Documents {
		if err := s.shelve(doc); err != nil {
			mistakes = append(mistakes, fmt.Errorf("%s: %w", doc.File, err))
		}
	}
	if err := errors.Join(mistakes...); err != nil {
		return err
	}
	s.addSampleGroup()
	s.started.Store(true)
	return s.startCore()
}

// shelve stores a document of the folder, unless nobody could ever fetch it.
func (s *Servers) shelve(doc folder.Document) error {
	at := doc.Selector
	if doc.Usage.Server == "cms" {
		if _, known := s.cms.policy.MediaType(at); !known {
			return s.unknownUser(at.XUI)
		}
		s.cms.store.Swap(at, s.cms.store.Get(at), doc.Body) // no client is there yet to get in between
		return nil
	}
	if at.XUI == "" {
		// The name by group ID follows from the content, and a group needs an owner.
		at.XUI, at.Path = s.setup.folder.Roster.User(1).ID, strings.ReplaceAll(at.Path, "/", "-")
	} else if user, _ := s.setup.folder.Roster.Find(at.XUI); user.ID != at.XUI {
		return s.unknownUser(at.XUI)
	}
	return s.gms.server.Provision(at, doc.Body)
}

// addSampleGroup has the first users share the group that the sample profile names, unless the folder has that group.
func (s *Servers) addSampleGroup() {
	const members = 10
	roster, u := s.setup.folder.Roster, gms.Usage()
	group, _ := xmldoc.Parse(u.Sample(usage.Subject{ID: s.sampleGroup(), User: roster.User(1).ID})) // the sample is ours
	_ = group.Remove(u.Base, "list/entry[2]")
	list := group.Root().FindElement("//list")
	for n := 2; n <= min(members, roster.Size()); n++ {
		list.CreateElement("entry").CreateAttr("uri", roster.User(n).ID)
	}
	_ = s.gms.server.Provision(xcap.Selector{AUID: u.AUID, XUI: roster.User(1).ID, Path: "patrol.xml"}, group.Bytes())
}

func (s *Servers) closeLab() error {
	if s.provoker != nil {
		s.provoker.Close()
	}
	if s.core == nil {
		return nil
	}
	return s.core.Close()
}

// users names the users in a few words.
func (s *Servers) users() string {
	const shown = 8
	roster := s.setup.folder.Roster
	if roster == nil {
		return roster.User(1).ID + " to " + roster.User(cms.Population).ID
	}
	var names []string
	for _, user := range roster[:min(len(roster), shown)] {
		if names = append(names, user.ID); user.SIPURI != user.ID {
			names[len(names)-1] += " (registers as " + user.SIPURI + ")"
		}
	}
	if len(roster) > shown {
		names = append(names, fmt.Sprintf("and %d more", len(roster)-shown))
	}
	return strings.Join(names, ", ")
}

func (s *Servers) unknownUser(name string) error {
	return fmt.Errorf("%.100s is no user; the users are %s, and users.yaml in the folder of --data names your own", cmp.Or(name, "an empty URI"), s.users())
}
