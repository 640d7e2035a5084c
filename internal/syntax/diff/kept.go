package diff

// Kept tells which items of two lists belong to a longest subsequence that both
// have. Of lists that differ in very many items, none do.
func Kept(a, b []string) (inA, inB []bool) {
	inA = make([]bool, len(a))
	inB = make([]bool, len(b))
	for _, m := range matches(a, b) {
		for i := range m.length {
			inA[m.a+i] = true
			inB[m.b+i] = true
		}
	}
	return inA, inB
}
