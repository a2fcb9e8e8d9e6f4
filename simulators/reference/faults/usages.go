package faults

func usageFaults() []Fault { return nil }
