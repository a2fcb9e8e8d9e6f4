package faults

func mcpttFaults() []Fault { return nil }
