package ladder

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// curlCommand repeats a request in a POSIX shell. The body is a part of its own, since bodies repeat.
func curlCommand(m Message, request *http.Request, content []byte) []string {
	command := "curl -i --globoff --path-as-is -X " + shellWord(request.Method)
	if request.Method == http.MethodHead {
		command = "curl --head --globoff --path-as-is"
	}
	scheme := "http://"
	if m.Transport == "tls" {
		scheme = "https://"
	}
	command += " " + shellWord(scheme+cmp.Or(request.Host, m.To.Address)+request.URL.RequestURI())
	for _, name := range slices.Sorted(maps.Keys(request.Header)) {
		for _, value := range request.Header[name] {
			if name != "Content-Length" {
				command += " \\\n  -H " + curlHeader(name, value)
			}
		}
	}
	if len(content) > 0 && request.Header["Content-Type"] == nil {
		command += " \\\n  -H Content-Type:" // curl would add its own
	}
	switch body := string(content); {
	case body == "":
		return []string{command}
	case len(body) > maxText/8: // systems limit the size of one argument
		return []string{"# First save the body from report.json as body.xml.\n", command, " \\\n  --data-binary @body.xml"}
	case shellPrintable(body):
		return []string{command, " \\\n  --data-raw " + shellWord(body)}
	default:
		return []string{shellPrintf(body) + " |\n", command, " \\\n  --data-binary @-"}
	}
}

func curlHeader(name, value string) string {
	if first := strings.IndexByte(value, '*'); first >= 0 && (name == "Authorization" || strings.Contains(value, "******")) {
		start := strings.LastIndexAny(value[:first], ` ="`) + 1
		word := shellWord(name+": "+value[:start]) + `"$TOKEN"`
		if rest := value[strings.LastIndexByte(value, '*')+1:]; rest != "" {
			word += shellWord(rest)
		}
		return word
	}
	if value == "" {
		return shellWord(name + ";") // curl's way to send an empty field
	}
	return shellWord(name + ": " + value)
}

// shellPrintable reports whether text survives being shown, copied and pasted. A pasted tab may start completion.
func shellPrintable(text string) bool {
	return utf8.ValidString(text) && !strings.ContainsFunc(text, func(r rune) bool { return r != '\n' && !unicode.IsPrint(r) })
}

func shellWord(text string) string {
	switch {
	case text != "" && strings.Trim(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == "":
		return text
	case shellPrintable(text):
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
	return `"$(` + shellPrintf(text) + `)"`
}

// shellPrintf is a command that prints any bytes.
func shellPrintf(text string) string {
	var format strings.Builder
	for i, b := range []byte(text) {
		if b > '~' || b < ' ' && b != '\n' || strings.IndexByte(`'\%!`, b) >= 0 || i == 0 && b == '-' {
			fmt.Fprintf(&format, `\%03o`, b)
		} else {
			format.WriteByte(b)
		}
	}
	return "printf '" + format.String() + "'"
}
