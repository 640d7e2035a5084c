package logic

import (
	"testing"

	"pgregory.net/rapid"
)

// A formula over five atoms has a truth table of 32 bits.
var columns = [...]uint32{0xAAAAAAAA, 0xCCCCCCCC, 0xF0F0F0F0, 0xFF00FF00, 0xFFFF0000}

func TestFormulasAreEqualWhenTheirTruthTablesAre(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		table := NewTable(1 << 20)
		formulas := []Formula{False, True}
		truth := map[Formula]uint32{False: 0, True: ^uint32(0)}
		named := map[uint32]Formula{0: False, ^uint32(0): True}
		add := func(f Formula, bits uint32) {
			if old, ok := truth[f]; ok && old != bits {
				t.Fatalf("formula %d has the tables %x and %x", f, old, bits)
			}
			if old, ok := named[bits]; ok && old != f {
				t.Fatalf("table %x has the formulas %d and %d", bits, old, f)
			}
			formulas, truth[f], named[bits] = append(formulas, f), bits, f
		}
		for a, bits := range columns {
			add(table.Atom(Atom(a)), bits)
		}
		for range 30 {
			pick := rapid.SampledFrom(formulas)
			c, y, n := pick.Draw(t, "cond"), pick.Draw(t, "yes"), pick.Draw(t, "no")
			f := table.If(c, y, n)
			add(f, truth[c]&truth[y]|^truth[c]&truth[n])

			low, high := truth[f]&0xFFFF, truth[f]>>16
			add(table.Forget(f, 4, True), (low|high)*0x10001)
			add(table.Forget(f, 4, False), (low&high)*0x10001)

			on, off := truth[f]&columns[0], truth[f]&^columns[0]
			add(table.Substitute(f, 1, func(Atom) Formula { return c }), truth[c]&(on|on>>1)|^truth[c]&(off|off<<1))

			if f != False {
				rows := ^uint32(0)
				for a, value := range table.Example(f) {
					if value {
						rows &= columns[a]
					} else {
						rows &^= columns[a]
					}
				}
				if rows&^truth[f] != 0 {
					t.Fatalf("the example %x does not satisfy %x", rows, truth[f])
				}
			}
		}
	})
}
