package faults

func groupPolicyFaults() []Fault { return nil }
