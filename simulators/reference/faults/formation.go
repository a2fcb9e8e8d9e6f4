package faults

func formationFaults() []Fault { return nil }
