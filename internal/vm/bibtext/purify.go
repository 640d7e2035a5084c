package bibtext

// Purify is purify$: it keeps letters and digits, turns white space, hyphens
// and ties into spaces, and drops the rest, accent commands included.
func Purify(s string) string { return Plain.Purify(s) }

// Purify is [Purify] under the model.
func (m *Model) Purify(s string) string {
	w := Writer{Model: m}
	w.Purify(s)
	return string(w.Out)
}

// Purify writes what [Purify] returns.
func (w *Writer) Purify(s string) {
	for i, depth := w.purifyRun(s, 0), 0; i < len(s); i = w.purifyRun(s, i) {
		if depth == 0 && isSpecial(s, i) {
			i = w.purifySpecial(s, i)
		} else {
			i, depth = i+1, max(0, depth+nesting[s[i]])
		}
	}
}

// purifyRun purifies the text from start to the next brace, and returns its end.
func (w *Writer) purifyRun(s string, start int) int {
	run, out := s[start:nextBrace(s, start)], w.Out
	size, purified := len(out), &w.Model.purified
	out = append(out, run...)
	for i := range len(run) {
		c := purified[run[i]]
		out[size] = c // A zero is overwritten next, which is faster than a branch around the store.
		if c != 0 {
			size++
		}
	}
	w.Out = out[:size]
	for i := 0; w.Track && i < len(run); i++ {
		if purified[run[i]] != 0 {
			w.From = append(w.From, start+i)
		}
	}
	return start + len(run)
}

// purifySpecial purifies the special character at offset i and returns its end.
func (w *Writer) purifySpecial(s string, i int) int {
	i++
	for depth := 1; i < len(s) && depth > 0; {
		end := w.Model.skipLetters(s, i+1)
		switch name := s[i+1 : end]; {
		case name == "aa" || name == "AA":
			w.put(name[0], i+1)
		case isLetterCommand(name):
			w.copy(s, i+1, end)
		}
		i = end
		end, depth = skipArgument(s, i, depth)
		for ; i < end; i++ {
			if w.Model.purified[s[i]] > ' ' {
				w.put(s[i], i)
			}
		}
	}
	return i
}
