package tags

import (
	"html"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"bibls/internal/analysis/model/render"
	"bibls/internal/analysis/model/values"
)

// layouts has the TeX for the elements with a fixed number of children, which #1 to #3 stand for.
var layouts = map[string]string{
	"msub": "#1_{#2}", "msup": "#1^{#2}", "msubsup": "#1_{#2}^{#3}", "mfrac": `\frac{#1}{#2}`, "mroot": `\sqrt[#2]{#1}`,
	"mover": `\stackrel{#2}{#1}`, "munder": `\mathop{#1}\limits_{#2}`, "munderover": `\mathop{#1}\limits_{#2}^{#3}`,
}

// accents has the commands for the signs that stand over a formula.
var accents = map[string]string{
	"¯": `\overline`, "‾": `\overline`, "―": `\overline`, "_": `\overline`, "\u0304": `\overline`, "\u0305": `\overline`,
	"^": `\hat`, "ˆ": `\hat`, "\u0302": `\hat`, "~": `\tilde`, "˜": `\tilde`, "\u0303": `\tilde`,
	"→": `\vec`, "\u20d7": `\vec`, "˙": `\dot`, "\u0307": `\dot`, "¨": `\ddot`, "\u0308": `\ddot`,
}

// alphabets has the commands for the values of mathvariant. The last two need amssymb.
var alphabets = map[string]string{
	"normal": `\mathrm`, "bold": `\mathbf`, "bold-italic": `\mathbf`, "script": `\mathcal`, "sans-serif": `\mathsf`, "monospace": `\mathtt`,
	"double-struck": `\mathbb`, "fraktur": `\mathfrak`,
}

// formulaOf returns the TeX for an element of MathML. It fails if that has a part which is not known.
func formulaOf(text string, e *element) (string, bool) {
	switch e.name {
	case "mi", "mn", "mo":
		return tokenOf(text, e), len(e.children) == 0
	case "mtext":
		return `\mbox{` + text[e.open.End:e.close.Start] + "}", len(e.children) == 0
	case "mspace":
		return `\,`, true
	case "none", "mprescripts", "annotation", "annotation-xml":
		return "", true
	}
	var parts []string
	for _, child := range e.children {
		part, ok := formulaOf(text, child)
		if !ok {
			return "", false
		}
		parts = append(parts, part)
	}
	return arrange(text, e, parts)
}

// arrange puts together the TeX of an element's children.
func arrange(text string, e *element, parts []string) (string, bool) {
	switch e.name {
	case "math", "mrow", "mstyle", "mpadded", "semantics":
		return join(parts...), len(parts) > 0 || contentOf(text, e) == ""
	case "msqrt":
		return `\sqrt{` + join(parts...) + "}", true
	case "mfenced":
		return join(fence(e, "open", "("), strings.Join(parts, fence(e, "separators", ",")), fence(e, "close", ")")), true
	case "mmultiscripts":
		return withScripts(e, parts)
	}
	layout, ok := layouts[e.name]
	if !ok || len(parts) != strings.Count(layout, "#") {
		return "", false
	}
	if accent := accents[contentOf(text, e.children[1])]; e.name == "mover" && accent != "" {
		return accent + "{" + parts[0] + "}", true
	}
	if strings.HasPrefix(layout, "#1") {
		parts[0] = asBase(parts[0])
	}
	var pairs []string
	for i, part := range parts {
		pairs = append(pairs, "#"+strconv.Itoa(i+1), part)
	}
	return strings.NewReplacer(pairs...).Replace(layout), true
}

// withScripts writes a base with pairs of a subscript and a superscript. Those after <mprescripts/> stand before it.
func withScripts(e *element, parts []string) (string, bool) {
	split := slices.IndexFunc(e.children, func(child *element) bool { return child.name == "mprescripts" })
	if split < 0 {
		split = len(parts)
	}
	before := parts[min(split+1, len(parts)):]
	if split%2 == 0 || len(before)%2 == 1 {
		return "", false
	}
	return scripts("{}", before) + scripts(asBase(parts[0]), parts[1:split]), true
}

func scripts(base string, pairs []string) string {
	var columns []string
	for pair := range slices.Chunk(pairs, 2) {
		columns = append(columns, strings.NewReplacer("_{}", "", "^{}", "").Replace("_{"+pair[0]+"}^{"+pair[1]+"}"))
	}
	return strings.TrimSuffix(base+strings.Join(columns, "{}"), "{}")
}

// asBase returns a formula in a form that can take scripts.
func asBase(formula string) string {
	if formula == "" || strings.ContainsAny(formula, "_^'") {
		return "{" + formula + "}"
	}
	return formula
}

func fence(e *element, attribute, byDefault string) string {
	if chars, ok := e.attribute(attribute); ok {
		return spell(html.UnescapeString(chars))
	}
	return byDefault
}

// contentOf returns the characters in an element.
func contentOf(text string, e *element) string {
	return strings.Trim(html.UnescapeString(text[e.open.End:e.close.Start]), values.Spaces)
}

// tokenOf returns the TeX for a name, a number or an operator.
func tokenOf(text string, e *element) string {
	content := contentOf(text, e)
	variant, _ := e.attribute("mathvariant")
	if strings.ContainsAny(content, `\$`) { // the exporter has spelt it in TeX
		return asFormula.Replace(content)
	}
	if len(content) > 2 && content[0] == '{' { // it has protected the capitals
		content = strings.Trim(content, "{}")
	}
	if variant == "" && e.name != "mn" && utf8.RuneCountInString(content) > 1 {
		variant = "normal" // as MathML sets a name of several letters
	}
	isASCIILetter := func(r rune) bool { return r < utf8.RuneSelf && unicode.IsLetter(r) }
	if alphabets[variant] == "" || !strings.ContainsFunc(content, isASCIILetter) {
		return spell(content)
	}
	return alphabets[variant] + "{" + spell(content) + "}"
}

var asFormula = strings.NewReplacer(
	`\$`, `\$`, "$", "", `\less`, "<", `\greater`, ">", `\mathsemicolon`, ";", `\textless`, "<", `\textgreater`, ">",
)

// spell writes characters for a formula.
func spell(chars string) string {
	var parts []string
	for _, char := range chars {
		part := string(char)
		switch {
		case unicode.Is(unicode.Cf, char): // the invisible operators, such as that of a product
			continue
		case unicode.IsSpace(char):
			part = `\,`
		case char == '~':
			part = `\sim`
		case char == '^':
			part = `\wedge`
		case strings.ContainsRune("&#%_{}", char):
			part = `\` + part
		case char >= utf8.RuneSelf:
			part = spellBeyondASCII(part)
		}
		parts = append(parts, part)
	}
	return join(parts...)
}

func spellBeyondASCII(char string) string {
	if formula, ok := render.FormulaFor([]rune(char)[0]); ok {
		return formula
	}
	return `\mbox{` + char + "}"
}

// join puts formulas in a row, with a space where a letter would run into the name of a command.
func join(parts ...string) string {
	var row strings.Builder
	endsInCommand := false
	for _, part := range slices.DeleteFunc(slices.Clone(parts), func(part string) bool { return part == "" }) {
		if endsInCommand && unicode.IsLetter(rune(part[0])) {
			row.WriteByte(' ')
		}
		row.WriteString(part)
		endsInCommand = strings.HasSuffix(strings.TrimRightFunc(part, unicode.IsLetter), `\`)
	}
	return row.String()
}
