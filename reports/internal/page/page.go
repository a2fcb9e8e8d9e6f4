// Package page holds the templates, styles and scripts of the HTML reports, each of which is one file that needs no other.
package page

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"errors"
	"fmt"
	"html/template"
	"io"
	"strings"

	"github.com/mcxspec/mcxspec/reports/internal/text"
)

//go:embed assets
var assets embed.FS

// Layout names a template, with its styles and scripts.
type Layout struct {
	template        string
	styles, scripts []string
}

// Run is the page of a run, up to the transcripts that end it.
func Run() Layout {
	return Layout{"page.html", []string{"page.css", "evidence.css", "print.css"},
		[]string{"dom.js", "transcripts.js", "diff.js", "ladder.js", "message.js", "filter.js", "page.js"}}
}

// Load is the page of a load. It has no script.
func Load() Layout { return Layout{"load.html", []string{"page.css", "load.css", "print.css"}, nil} }

// Statement is the conformance statement. It has no script.
func Statement() Layout { return Layout{"statement.html", []string{"page.css", "statement.css"}, nil} }

// Matrix is the page that sets products side by side.
func Matrix() Layout { return Layout{template: "matrix.html"} }

// Write shows data, with a policy that lets nothing run or load but the layout's own styles and scripts.
// funcs are those that the templates need of the model.
func (l Layout) Write(w io.Writer, data any, funcs template.FuncMap) error {
	style, styleErr := join(l.styles)
	script, scriptErr := join(l.scripts)
	templates, err := template.New("").Funcs(funcs).Funcs(template.FuncMap{
		"text":   text.Long,
		"plural": text.Plural,
		"join":   strings.Join,
		"style":  func() template.CSS { return template.CSS(style) },
		"script": func() template.JS { return template.JS(script) },
		"policy": func() string {
			return fmt.Sprintf("default-src 'none'; base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'; style-src %s; script-src %s",
				digest(style), digest(script))
		},
	}).ParseFS(assets, "assets/*.html")
	if err := errors.Join(styleErr, scriptErr, err); err != nil {
		return err
	}
	return templates.ExecuteTemplate(w, l.template, data)
}

func digest(source string) string {
	sum := sha256.Sum256([]byte(source))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

func join(names []string) (string, error) {
	var all strings.Builder
	for _, name := range names {
		source, err := assets.ReadFile("assets/" + name)
		if err != nil {
			return "", err
		}
		all.Write(source)
	}
	// Git may have changed the line ends, and a browser digests the text without CR.
	return strings.ReplaceAll(all.String(), "\r", ""), nil
}
