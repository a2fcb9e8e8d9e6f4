package reports

import (
	"bufio"
	"html/template"
	"io"
)

// htmlLoad is what the page of a load shows. It has no script.
type htmlLoad struct {
	*htmlPage
	Settings string
	Facts    []fact
	Causes   []cause
	Heading  latencyRow
	Rows     []latencyRow
	Plots    []plot
}

func writeHTMLLoad(w io.Writer, templates *template.Template, page *htmlPage) error {
	if err := page.bundle([]string{"page.css", "load.css", "print.css"}, nil); err != nil {
		return err
	}
	l := page.Load
	page.Notices = page.loadNotices()
	out := bufio.NewWriter(w)
	if err := templates.ExecuteTemplate(out, "load.html", htmlLoad{
		page, l.Settings.describe(), l.facts(), l.causes(), latencyHeading(), l.latencyRows(), l.plots(),
	}); err != nil {
		return err
	}
	return out.Flush()
}
