package scan

// These functions test eight bytes at once, in a uint64 whose lowest byte is the first. In a mask, each
// byte that matches has its high bit set. Later bytes can be set wrongly, so only the first match is reliable.
const (
	eachByte = 0x0101010101010101 // times c, it has c in each byte
	highBits = 0x80 * eachByte
)

// MaskBelow matches the bytes below c: subtracting c turns their high bit from 0 to 1.
func MaskBelow(w uint64, c byte) uint64 { return (w - uint64(c)*eachByte) &^ w & highBits }

// MaskEqual matches the bytes equal to c, which the XOR turns to zero.
func MaskEqual(w uint64, c byte) uint64 { return MaskBelow(w^uint64(c)*eachByte, 1) }
