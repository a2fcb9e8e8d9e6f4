package scenarios

import "slices"

// ServiceKeys are the keys of a step in which a client registers or publishes.
type ServiceKeys struct {
	Publication  string `key:"publication" doc:"A name, where a user has several publications. Each comes from a client of its own."`
	Operation    string `key:"operation" enum:"initial|refresh|modify|remove" doc:"What a PUBLISH does. All but initial, the default, name the publication's latest tag and present no token."`
	After        string `key:"after" enum:"settling|expiry|replaced-expiry" doc:"Holds a PUBLISH back: for timeouts.settle, until the publication has run out, or until it would have without its last refresh."`
	Identity     string `key:"identity" doc:"A public user identity, in place of the actor's."`
	RegisteredAs string `key:"registered-as" doc:"The identity in the client's own REGISTER, where the core registers another with the server."`
}

// Service reports whether the step is about a user's state on the server: a registration, a publication or the binding.
func (s *Step) Service() bool {
	return slices.Contains([]string{"register", "publish", "binding"}, s.Action())
}
