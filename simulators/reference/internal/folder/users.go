package folder

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/mcxspec/mcxspec/internal/files/userfile"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
	"github.com/mcxspec/mcxspec/simulators/idms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
)

// usersFormat is the newest version of the format of users.yaml.
const usersFormat = 1

type usersFile struct {
	Format int         `key:"format,required" min:"1" doc:"The version of this file format: 1."`
	Users  []userEntry `key:"users,required" doc:"The users, in place of the built-in ones."`
}

type userEntry struct {
	Pos      yamlfile.Pos
	ID       string `key:"id,required" doc:"The MCPTT ID."`
	SIPURI   string `key:"sip_uri" doc:"The public user identity. The default is the MCPTT ID."`
	UE       string `key:"ue" doc:"The ID of the user's device. The default is ue1 for the first user, and so on."`
	Password string `key:"password" doc:"For the login and for Digest."`
}

var (
	// Both go into XCAP paths.
	userURI  = regexp.MustCompile(`^sip:[\w.!~*'()+=$&-]+@[a-z0-9-]+(\.[a-z0-9-]+)*$`)
	deviceID = regexp.MustCompile(`^\w[\w.:@+-]*$`)
)

func readUsers(path string) (cms.Roster, error) {
	raw, err := userfile.Read(path, userfile.YAML)
	if err != nil {
		return nil, err
	}
	node, err := yamlfile.ParseOne(path, raw)
	if err != nil {
		return nil, err
	}
	if err := yamlfile.CheckFormat(node, usersFormat); err != nil {
		return nil, err
	}
	if count := len(node.Get("users").Elements()); count > cms.Population {
		return nil, node.PosOf("users").Errorf("there are %d users, and the limit is %d", count, cms.Population)
	}
	validator, err := yamlfile.NewValidator(yamlfile.GenerateSchema[usersFile]("mcxspec users", false))
	if err != nil {
		return nil, err
	}
	if err := validator.Validate(node); err != nil {
		return nil, err
	}
	var file usersFile
	if err := new(yamlfile.Decoder).Decode(node, &file); err != nil {
		return nil, err
	}
	if len(file.Users) == 0 {
		return nil, node.PosOf("users").Errorf("users is empty; name one, or remove the file to have the built-in users")
	}
	if len(file.Users) == 1 {
		// A target needs two users, and a group is more use with two.
		name, domain, _ := strings.Cut(file.Users[0].ID, "@")
		file.Users = append(file.Users, userEntry{Pos: file.Users[0].Pos, ID: name + "-peer@" + domain, UE: "peer-ue"})
	}
	return roster(file.Users)
}

func roster(entries []userEntry) (users cms.Roster, err error) {
	taken := map[string]int{cms.Admin: -1, cms.ListedServer: -1}
	for i, entry := range entries {
		user := cms.User{UE: cmp.Or(entry.UE, cms.Nth(cms.UEPattern, i+1)), Password: cmp.Or(entry.Password, idms.Password)}
		if user.ID, err = identity(entry.Pos, "id", entry.ID); err != nil {
			return nil, err
		}
		if user.SIPURI, err = identity(entry.Pos, "sip_uri", cmp.Or(entry.SIPURI, entry.ID)); err != nil {
			return nil, err
		}
		if !deviceID.MatchString(user.UE) {
			return nil, entry.Pos.Errorf("the ue %q may hold only letters, digits and _.:@+-", user.UE)
		}
		for _, name := range []string{user.ID, user.SIPURI, user.UE} {
			switch other, known := taken[name]; {
			case other < 0:
				return nil, entry.Pos.Errorf("%s is an identity of the servers themselves", name)
			case known && other != i:
				return nil, entry.Pos.Errorf("%s already belongs to the user on line %d", name, entries[other].Pos.Line)
			}
			taken[name] = i
		}
		users = append(users, user)
	}
	return users, nil
}

func identity(pos yamlfile.Pos, key, text string) (string, error) {
	if uri := cms.Canonical(text); userURI.MatchString(uri) && strings.EqualFold(uri, text) {
		return uri, nil
	}
	return "", pos.Errorf("the %s %q is not of the form sip:alice@example.org", key, text)
}
