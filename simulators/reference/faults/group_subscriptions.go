package faults

func groupSubscriptionFaults() []Fault { return nil }
