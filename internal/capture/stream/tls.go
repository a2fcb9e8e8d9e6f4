package stream

const (
	changeCipherSpec = 20
	applicationData  = 23
	recordHeader     = 5
	maxRecord        = 1<<14 + 2048
)

type keyring struct{}

// AddKeys takes an NSS key log, and returns the number of secrets in it.
func (d *Decoder) AddKeys(keyLog []byte) (keys int, err error) { return 0, nil }

func newTLS(s *slot) layer {
	s.counts().UnreadableTLS++
	s.disown()
	return newText(s, false)
}
