package sipmsg

import "strings"

// Respell writes a request in another way that means the same (RFC 3261 7.3 and 7.4.1).
func (m *Message) Respell(spelling string) {
	for i := range m.Headers {
		h := &m.Headers[i]
		switch spelling {
		case "compact":
			for _, letter := range strings.Split("vftimoc", "") {
				if h.Is(letter) {
					h.Name = letter
				}
			}
		case "upper-case":
			h.Name = strings.ToUpper(h.Name)
		case "folded":
			if h.Is("From") || h.Is("Contact") {
				h.Value = strings.Replace(h.Value, ">;", ">\r\n ;", 1)
			} else if h.Is("Content-Type") {
				h.Value = strings.Replace(h.Value, ";", ";\r\n\t", 1)
			}
		case "quoted-boundary":
			if mediaType, boundary, multipart := strings.Cut(h.Value, ";boundary="); multipart && h.Is("Content-Type") {
				h.Value = mediaType + `;boundary="` + boundary + `"`
			}
		}
	}
}
