package faults

func protectionFaults() []Fault { return nil }
