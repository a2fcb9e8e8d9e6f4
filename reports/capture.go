package reports

import "io"

func writeCapture(io.Writer, *Report) error { return nil }
