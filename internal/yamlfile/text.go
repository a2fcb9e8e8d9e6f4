package yamlfile

import (
	"strings"
	"unicode/utf8"

	"github.com/mcxspec/mcxspec/internal/files/lookalike"
	"github.com/mcxspec/mcxspec/internal/files/userfile"
)

// decodeText refuses the lines that YAML would misread.
func decodeText(file string, raw []byte) (string, error) {
	lines := strings.Split(string(userfile.Text(raw)), "\n")
	for i, line := range lines {
		pos := Pos{File: file, Line: i + 1}
		if strings.TrimSpace(line) == "" && strings.Trim(line, " ") != "" {
			lines[i] = "" // it looks empty, but YAML would see bad indentation
			continue
		}
		switch {
		case !utf8.ValidString(line):
			return "", pos.Errorf("this line is not UTF-8; save the file as UTF-8")
		case strings.ContainsRune(line, 0):
			return "", pos.Errorf("this line holds a NUL byte; save the file as UTF-8 text")
		case strings.IndexFunc(strings.TrimLeft(line, " "), lookalike.IsSpace) == 0:
			return "", pos.Errorf("this line is indented with a no-break space; use plain spaces")
		}
	}
	return strings.Join(lines, "\n"), nil
}
