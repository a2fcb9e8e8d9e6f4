package usage

func videoAndDataTable() []*Usage { return nil }
