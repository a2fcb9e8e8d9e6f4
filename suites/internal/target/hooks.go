package target

// Hooks are what the harness asks of the world outside the protocols.
type Hooks struct {
	Change *Hook `key:"change" doc:"Causes a change of a document that may not be written."`
}

// Hook is one such thing.
type Hook struct {
	Command []string `key:"command,short" doc:"A program and its arguments."`
}

func (t *Target) loadHooks() error { return nil }
