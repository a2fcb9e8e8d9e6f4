package sipmsg

import "testing"

func TestIndexOutsideAgreesWithAFullScan(t *testing.T) {
	var try func(s string)
	try = func(s string) {
		for _, wanted := range []byte(";<") {
			if got, want := indexOutside(s, wanted), scanOutside(s, wanted); got != want {
				t.Fatalf("%c in %s is at %d, not %d", wanted, s, want, got)
			}
		}
		for i := 0; i < 6 && len(s) < 6; i++ {
			try(s + `a;<>"\`[i:i+1])
		}
	}
	try("")
}

func TestSizeIsTheLengthOfBytes(t *testing.T) {
	for _, m := range []*Message{
		{Method: "NOTIFY", URI: "sip:a", Headers: []Header{{"To", "b"}}, Body: make([]byte, 1000)},
		{Status: 200, Reason: "OK", Headers: []Header{{"l", "7"}}},
		{Status: 9, Unframed: true},
	} {
		if m.Size() != len(m.Bytes()) {
			t.Errorf("%q has not %d bytes", m.Bytes(), m.Size())
		}
	}
}
