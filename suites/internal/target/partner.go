package target

// PartnerKeys describe the simulated partner GMS.
type PartnerKeys struct{}

func (t *Target) loadPartner() error { return nil }
