package render

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"bibls/internal/syntax/tex"
)

// mathSymbols pairs the names of symbols with their characters.
const mathSymbols = `
	alpha α beta β gamma γ delta δ epsilon ϵ varepsilon ε zeta ζ eta η theta θ vartheta ϑ
	iota ι kappa κ lambda λ mu μ nu ν xi ξ pi π varpi ϖ rho ρ varrho ϱ sigma σ varsigma ς
	tau τ upsilon υ phi ϕ varphi φ chi χ psi ψ omega ω
	Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω
	aleph ℵ hbar ℏ ell ℓ wp ℘ Re ℜ Im ℑ partial ∂ infty ∞ prime ′ emptyset ∅ varnothing ∅
	nabla ∇ surd √ top ⊤ bot ⊥ angle ∠ triangle △ forall ∀ exists ∃ neg ¬ lnot ¬ imath ı jmath ȷ
	flat ♭ natural ♮ sharp ♯ clubsuit ♣ diamondsuit ♢ heartsuit ♡ spadesuit ♠ Box □ square □
	sum ∑ prod ∏ coprod ∐ int ∫ oint ∮ bigcap ⋂ bigcup ⋃ bigoplus ⨁ bigotimes ⨂
	pm ± mp ∓ times × div ÷ cdot · ast ∗ star ⋆ circ ∘ bullet • diamond ⋄ setminus ∖
	cap ∩ cup ∪ vee ∨ lor ∨ wedge ∧ land ∧ oplus ⊕ ominus ⊖ otimes ⊗ odot ⊙ dagger † ddagger ‡
	le ≤ leq ≤ leqslant ≤ ge ≥ geq ≥ geqslant ≥ ne ≠ neq ≠ ll ≪ gg ≫ lesssim ≲ gtrsim ≳
	prec ≺ succ ≻ preceq ⪯ succeq ⪰ equiv ≡ sim ∼ simeq ≃ approx ≈ cong ≅ propto ∝
	subset ⊂ supset ⊃ subseteq ⊆ supseteq ⊇ in ∈ ni ∋ notin ∉ vdash ⊢ dashv ⊣ models ⊨
	perp ⊥ mid ∣ parallel ∥ vert | Vert ‖ | ‖ backslash \ colon : lbrace { rbrace } lbrack [ rbrack ]
	to → rightarrow → longrightarrow ⟶ gets ← leftarrow ← longleftarrow ⟵ leftrightarrow ↔
	Rightarrow ⇒ Longrightarrow ⟹ Leftarrow ⇐ Leftrightarrow ⇔ iff ⟺ mapsto ↦ hookrightarrow ↪
	uparrow ↑ downarrow ↓ rightleftharpoons ⇌ langle ⟨ rangle ⟩ lfloor ⌊ rfloor ⌋ lceil ⌈ rceil ⌉
	cdots ⋯ vdots ⋮ ddots ⋱ checkmark ✓`

// mathOperators print their own name, upright.
const mathOperators = `arccos arcsin arctan arg cos cosh cot coth csc deg det dim exp gcd hom
	inf ker lg lim liminf limsup ln log max min Pr sec sin sinh sup tan tanh`

var mathAccents = map[string]rune{
	"hat": '\u0302', "widehat": '\u0302', "tilde": '\u0303', "widetilde": '\u0303', "bar": '\u0304',
	"overline": '\u0305', "breve": '\u0306', "dot": '\u0307', "ddot": '\u0308', "check": '\u030C',
	"acute": '\u0301', "grave": '\u0300', "vec": '\u20D7', "not": '\u0338',
}

var blackboard = map[rune]rune{'C': 'ℂ', 'H': 'ℍ', 'N': 'ℕ', 'P': 'ℙ', 'Q': 'ℚ', 'R': 'ℝ', 'Z': 'ℤ', 'F': '𝔽'}

func mathCommands() map[string]primitive {
	all := map[string]primitive{}
	for pair := range slices.Chunk(strings.Fields(mathSymbols), 2) {
		char, _ := utf8.DecodeRuneInString(pair[1])
		all[pair[0]] = func(m *machine, t token) { m.mathSymbol(char, t) }
	}
	for name := range strings.FieldsSeq(mathOperators) {
		all[name] = (*machine).operator
	}
	for name, mark := range mathAccents {
		all[name] = func(m *machine, t token) { m.accent(mark, t) }
	}
	return all
}

// shiftMath starts or ends a formula. $$ counts as one $.
func (m *machine) shiftMath(t token) {
	ends := m.inOwnFormula()
	doubled := m.peek().category == tex.MathShift && (!ends || m.groups[len(m.groups)-1].display)
	if doubled {
		m.next()
	}
	if ends {
		m.groups[len(m.groups)-1].formula = place{}
		m.endGroup()
		return
	}
	m.beginGroup()
	opened := &m.groups[len(m.groups)-1]
	opened.formula = t.place()
	opened.display = doubled
	m.startMath()
	m.marks &= Superscript | Subscript | Underline
}

// inOwnFormula reports whether the innermost group is a formula.
func (m *machine) inOwnFormula() bool {
	return len(m.groups) > 0 && m.groups[len(m.groups)-1].formula != place{}
}

func (f *font) startMath() {
	f.math = true
	f.upright = false
}

// script sets the next token or group above or below the line. Outside a
// formula, where LaTeX would stop, ^ and _ print themselves.
func (m *machine) script(t token) {
	if !m.math {
		m.checkSpecial(t)
		m.print(t.char, t)
		return
	}
	first := m.nextExpandedNonSpace()
	switch {
	case first.category == tex.BeginGroup:
		m.beginGroup()
	case first.name == "circ" && t.category == tex.Superscript:
		m.print('°', first)
		return
	default:
		m.pushGroup([]token{first})
	}
	m.marks &^= Superscript | Subscript
	if t.category == tex.Superscript {
		m.marks |= Superscript
	} else {
		m.marks |= Subscript
	}
}

func (o *output) mathCharacter(t token) {
	switch marks := o.marks; {
	case t.char == '-':
		o.print('−', t)
	case t.char == '\'':
		o.print('′', t)
	case t.category == tex.Letter && !o.upright:
		o.marks |= Italic
		o.print(t.char, t)
		o.marks = marks
	default:
		o.print(t.char, t)
	}
}

// mathSymbol prints a symbol. The space that ends its name is lost to the
// lexer, so one is put back where the author also wrote one before it.
func (m *machine) mathSymbol(char rune, t token) {
	spaced := m.math && m.last() == ' ' && !unicode.IsLetter(char)
	m.print(char, t)
	if spaced && strings.HasPrefix(m.source[t.end:], " ") {
		m.space(t)
	}
}

// operator prints a name such as log, with a space between it and a letter or digit on either side.
func (m *machine) operator(t token) {
	if last := m.last(); unicode.IsLetter(last) || unicode.IsDigit(last) {
		m.space(t)
	}
	m.printText(t.name, t)
	next := m.peekNonSpace()
	if next.category == tex.Letter || next.category == tex.Command || unicode.IsDigit(next.char) {
		m.space(t)
	}
}

// operand prints a part of a fraction or a root, in parentheses if it needs them.
func (m *machine) operand(t token) {
	tokens := m.argument()
	if strings.ContainsAny(spell(tokens), "+-/ ") {
		tokens = slices.Concat(characters("(", t), tokens, characters(")", t))
	}
	m.pushGroup(tokens)
}

func doubleStruck(char rune) rune { return cmp.Or(blackboard[char], char) }
