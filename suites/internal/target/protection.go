package target

// ProtectionKeys say how signalling is protected.
type ProtectionKeys struct{}

func (t *Target) loadProtection() error { return nil }
