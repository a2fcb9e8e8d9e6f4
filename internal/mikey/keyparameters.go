package mikey

// keyParameters gives the key's type, the status "not revoked", and no times or text.
func keyParameters(key Key) []byte {
	return append([]byte{byte(key.ID >> purposeShift), 0, 0, 0, 1}, make([]byte, 12)...)
}
