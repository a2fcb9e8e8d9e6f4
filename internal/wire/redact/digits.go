package redact

import "bytes"

// noDigit is the value of a byte that is not in an alphabet.
const noDigit = 0xff

var (
	hexValues    = digitValues("0123456789abcdef", "0123456789ABCDEF")
	base64Values = digitValues(base64Letters+"+/", base64Letters+"-_")
)

const base64Letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789"

func digitValues(alphabets ...string) [256]byte {
	values := [256]byte(bytes.Repeat([]byte{noDigit}, 256))
	for _, alphabet := range alphabets {
		for value, c := range []byte(alphabet) {
			values[c] = byte(value)
		}
	}
	return values
}

// decodeBase64 reads each run of either alphabet from each of its first four digits, since other text may adjoin it.
func decodeBase64(r *reading, text []byte) {
	const shortest = minSecret * 8 / 6
	for end := 0; end < len(text); end++ {
		start := end
		for end < len(text) && base64Values[text[end]] != noDigit {
			end++
		}
		for first := start; first < start+4 && end-first >= shortest; first++ {
			var bits, count uint
			for i := first; i < end; i++ {
				bits = bits<<6 | uint(base64Values[text[i]])
				if count += 6; count >= 8 {
					count -= 8
					r.put(byte(bits>>(count&7)), i-1, i+1)
				}
			}
			r.part()
		}
	}
}

// decodeHex reads each run of digits from its first and from its second. Separators and 0x do not end a run.
func decodeHex(r *reading, text []byte) {
	var run []int
	for i := 0; i <= len(text); i++ {
		if i < len(text) {
			switch c := text[i]; {
			case c == '0' && i+1 < len(text) && text[i+1]|0x20 == 'x':
				i++
				continue
			case hexValues[c] != noDigit:
				run = append(run, i)
				continue
			case c == ':' || c == '-' || c == ',' || c == '.' || c == '_' || c == ';' || c == '%':
				continue
			}
		}
		for first := 0; first < 2 && len(run)-first >= 2*minSecret; first++ {
			for n := first; n+1 < len(run); n += 2 {
				r.put(hexValues[text[run[n]]]<<4|hexValues[text[run[n+1]]], run[n], run[n+1]+1)
			}
			r.part()
		}
		run = run[:0]
	}
}
