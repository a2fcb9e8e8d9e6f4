package yamlfile

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"

	"github.com/mcxspec/mcxspec/internal/files/lookalike"
)

// decodeText undoes what editors do to a file: byte-order marks, UTF-16 and line ends.
func decodeText(file string, raw []byte) (string, error) {
	if order, wide := utf16Order(raw); wide {
		decoded, err := unicode.UTF16(order, unicode.UseBOM).NewDecoder().Bytes(raw)
		if err != nil {
			return "", Pos{File: file}.Errorf("the file looks like UTF-16 but is not: %v", err)
		}
		raw = decoded
	}
	const bom = "\uFEFF"
	for bytes.HasPrefix(raw, []byte(bom)) {
		raw = raw[len(bom):]
	}
	text := string(raw)
	if strings.Contains(text, "\r") {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	// Some DOS tools end a file with Ctrl-Z.
	text = strings.TrimRight(text, "\x1a")
	lines := strings.Split(text, "\n")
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

// utf16Order spots UTF-16 by its mark, or by the zero half of an ASCII first character (YAML 1.2, 5.2).
func utf16Order(raw []byte) (order unicode.Endianness, wide bool) {
	switch {
	case len(raw) < 2:
		return order, false
	case raw[0] == 0xFF && raw[1] == 0xFE, raw[0] != 0 && raw[1] == 0:
		return unicode.LittleEndian, true
	case raw[0] == 0xFE && raw[1] == 0xFF, raw[0] == 0 && raw[1] != 0:
		return unicode.BigEndian, true
	}
	return order, false
}
