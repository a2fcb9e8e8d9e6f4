// Package savedas writes a text again as editors and shells save it.
package savedas

import (
	"encoding/binary"
	"strings"
	"unicode/utf16"
)

// All returns each form by its name.
func All(text string) map[string]string {
	wide := func(order binary.AppendByteOrder, text string) string {
		var out []byte
		for _, unit := range utf16.Encode([]rune(text)) {
			out = order.AppendUint16(out, unit)
		}
		return string(out)
	}
	crlf := strings.ReplaceAll(text, "\n", "\r\n")
	return map[string]string{
		"plain": text, "CRLF": crlf, "a mark": "\uFEFF" + crlf, "two marks": "\uFEFF\uFEFF" + text,
		"UTF-16LE": wide(binary.LittleEndian, "\uFEFF"+crlf), "UTF-16LE without a mark": wide(binary.LittleEndian, text),
		"UTF-16BE": wide(binary.BigEndian, "\uFEFF"+text), "UTF-16BE without a mark": wide(binary.BigEndian, crlf),
	}
}
