package reports

import "io"

func writeHTML(io.Writer, *Report) error { return nil }
