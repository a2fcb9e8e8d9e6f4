package faults

func nodeFaults() []Fault { return nil }
