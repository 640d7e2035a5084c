package kernel

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"bibls/internal/testenv"
)

var update = flag.Bool("update", false, "rewrite kernel.txt from the installed pdfLaTeX")

func TestTableAgreesWithLaTeX(t *testing.T) {
	version := ask(t, `\answer{version}{\fmtversion}`)["version"]
	lines := slices.Concat([]string{"version " + version}, commandLines(t), characterLines(t))
	if *update {
		head := "# Made by go test -update.\n"
		if err := os.WriteFile("kernel.txt", []byte(head+strings.Join(lines, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
		return
	}
	stored := strings.Split(strings.TrimSpace(table), "\n")[1:]
	if version == Version() && !slices.Equal(stored, lines) {
		t.Errorf("kernel.txt differs from the installed LaTeX: run go test -update, and read the diff")
	}
	// Another release adds much, and drops little.
	ours, theirs := strings.Fields(strings.Join(stored, " ")), strings.Fields(strings.Join(lines, " "))
	slices.Sort(theirs)
	dropped := slices.DeleteFunc(slices.Clone(ours), func(word string) bool {
		_, found := slices.BinarySearch(theirs, word)
		return found
	})
	if len(dropped) > len(ours)/20 {
		t.Errorf("LaTeX %s lacks %v", version, dropped)
	}
}

func TestLookUp(t *testing.T) {
	alpha, _ := Lookup("alpha")
	ogonek, _ := Lookup("k")
	_, hasEmph := Lookup("emph")
	_, hasURL := Lookup("url")
	if !alpha.MathOnly || !slices.Equal(ogonek.Encodings, []string{"T1"}) || !hasEmph || hasURL {
		t.Errorf(`got \alpha %v, \k %v, \emph %v, \url %v`, alpha, ogonek, hasEmph, hasURL)
	}
	needs, _ := Character('ę')
	_, hasAcute := Character('é')
	_, hasBeta := Character('β')
	if !slices.Equal(needs, []string{"k"}) || !hasAcute || hasBeta {
		t.Errorf("got ę %v, é %v, β %v", needs, hasAcute, hasBeta)
	}
}

// typeset runs pdfLaTeX on a document that has no real class, and returns the log.
func typeset(t *testing.T, body string) string {
	const preamble = `\renewcommand\normalsize{\fontsize{10}{12}\selectfont}\textwidth=10cm \textheight=10cm
\newcommand\answer[2]{\wlog{ANSWER #1 #2}}\begin{document}`
	dir := testenv.WriteFiles(t, map[string]string{"ask.tex": preamble + "\n" + body + "\n\\end{document}\n"})
	command := exec.Command(testenv.Tool(t, "pdflatex"), "-draftmode", "-no-shell-escape", "-interaction=batchmode", "ask")
	command.Dir = dir
	command.Env = append(os.Environ(), "max_print_line=10000")
	_ = command.Run() // errors are what some questions are after
	log := testenv.Read(t, filepath.Join(dir, "ask.log"))
	if strings.Contains(log, "Fatal error") {
		t.Fatal(log[max(0, len(log)-2000):])
	}
	return log
}

// ask returns the second argument of each \answer in the body, by its first.
func ask(t *testing.T, body string) map[string]string {
	answers := map[string]string{}
	for _, match := range regexp.MustCompile(`(?m)^ANSWER (\S+) (.*)$`).FindAllStringSubmatch(typeset(t, body), -1) {
		answers[match[1]] = match[2]
	}
	return answers
}

// logsOf typesets each text as a paragraph, and returns what LaTeX says about each.
func logsOf(t *testing.T, texts []string) []string {
	var body strings.Builder
	for _, text := range texts {
		fmt.Fprintf(&body, "\\wlog{NEXT TEXT}x %s\\par\\par\n", text)
	}
	logs := strings.Split(typeset(t, body.String()), "\nNEXT TEXT")[1:]
	if len(logs) != len(texts) {
		t.Fatalf("LaTeX read %d texts of %d", len(logs), len(texts))
	}
	return logs
}

// candidates returns the names that may be commands. pdfTeX cannot list its own,
// so these are the words of the files that the format is made from.
func candidates(t *testing.T) []string {
	names := map[string]bool{}
	files := "latex.ltx fontmath.ltx fonttext.ltx expl3-code.tex hyphen.cfg utf8.def ot1enc.def t1enc.def ts1enc.def omsenc.def omlenc.def"
	for file := range strings.FieldsSeq(files) {
		for _, word := range strings.FieldsFunc(testenv.TeXFile(t, file), func(r rune) bool { return !isLetter(r) }) {
			for _, name := range []string{word, "end" + word, "the" + word} {
				names[name] = true
			}
		}
	}
	for char := '!'; char <= '~'; char++ {
		names[string(char)] = true
	}
	delete(names, "answer")
	return slices.Sorted(maps.Keys(names))
}

func isLetter(r rune) bool { return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' }

// meanings returns the meaning of each command that exists. That of a robust command is followed by its inner one.
func meanings(t *testing.T) map[string]string {
	names := candidates(t)
	var body strings.Builder
	body.WriteString(`\def\tell#1{\ifcsname#1\endcsname\expandafter\meaning\csname#1\endcsname\fi}
\def\test#1#2{\ifcsname#2\endcsname\answer{#1}{\tell{#2} \tell{#2 }}\fi}
\def\symbolname#1{\csname cs_to_str:N\endcsname#1}` + "\n")
	for i, name := range names {
		if !isLetter(rune(name[0])) {
			name = `\symbolname\` + name
		}
		fmt.Fprintf(&body, "\\test{%d}{%s}\n", i, name)
	}
	answers := ask(t, body.String())
	all := map[string]string{}
	for i, name := range names {
		meaning, ok := answers[fmt.Sprint(i)]
		ours := slices.Contains([]string{"tell", "test", "symbolname"}, name)
		onlyComplains := strings.Contains(meaning, `\not@base`) // that a package is needed
		if ok && !ours && !onlyComplains {
			all[name] = meaning
		}
	}
	return all
}

// looksMathematical picks the commands that are worth trying in text. Trying all would end the run.
var looksMathematical = regexp.MustCompile(`^\\(mathchar"|math(op|bin|rel|ord|open|close|punct|inner|choice) $|(display|text|script|scriptscript)style|` +
	`(over|under)line|left |right |over |atop )|macro:(#\d)*->[^@]{0,60}(\\(delimiter|mathaccent|radical|mathop|mathrel|mathbin|mathord|` +
	`mathopen|mathclose|mathinner|mathpalette|mathchar|mkern|mskip|nonscript|joinrel|over|atop|not|intop|ointop|mapstochar|Long[a-z]*arrow) )|` +
	`\\select@group|\\use@mathgroup|\\@sqrt `)

func commandLines(t *testing.T) []string {
	all := meanings(t)
	var suspects, texts []string
	for _, name := range slices.Sorted(maps.Keys(all)) {
		dependsOnEncoding := strings.Contains(all[name], `cmd \`+name+" ")
		if dependsOnEncoding || looksMathematical.MatchString(all[name]) {
			suspects = append(suspects, name)
			texts = append(texts, `\`+name+"{a}{b}{c}{d}")
		}
	}
	firstError := regexp.MustCompile(`(?m)^! .*`)
	var math, text []string
	for i, log := range logsOf(t, texts) {
		name := suspects[i]
		switch message := firstError.FindString(log); {
		case strings.Contains(message, "Missing $"), strings.Contains(message, "allowed only in math"):
			math = append(math, name)
			delete(all, name)
		case strings.Contains(message, "unavailable in encoding"):
			text = append(text, name)
			delete(all, name)
		}
	}
	return slices.Concat(wrapped("commands", slices.Sorted(maps.Keys(all))), wrapped("math", math), textLines(t, text))
}

// textLines tells which encodings have the commands that the default one lacks.
func textLines(t *testing.T, names []string) []string {
	var body strings.Builder
	for _, name := range names {
		fmt.Fprintf(&body, `\answer{%s}{`, name)
		for _, encoding := range []string{"T1", "TS1", "OMS", "OML"} {
			fmt.Fprintf(&body, `\ifcsname %s\string\%s\endcsname %[1]s \fi`, encoding, name)
		}
		body.WriteString("}\n")
	}
	encodings := ask(t, body.String())
	var lines []string
	for _, name := range names {
		lines = append(lines, "text "+name+" "+strings.TrimSpace(encodings[name]))
	}
	return lines
}

func characterLines(t *testing.T) []string {
	var body strings.Builder
	for char := rune(utf8.RuneSelf); char <= 0xFFFF; char++ {
		if utf8.ValidRune(char) {
			fmt.Fprintf(&body, "\\ifcsname u8:\\detokenize{%c}\\endcsname\\answer{%04[1]X}{}\\fi\n", char)
		}
	}
	codes := slices.Sorted(maps.Keys(ask(t, body.String())))
	var texts, everywhere, lines []string
	for _, code := range codes {
		texts = append(texts, string(parseCode(code)))
	}
	unavailable := regexp.MustCompile(`Command \\(\S+) unavailable`)
	for i, log := range logsOf(t, texts) {
		match := unavailable.FindStringSubmatch(log)
		switch {
		case match != nil:
			lines = append(lines, "character "+codes[i]+" "+match[1])
		case !strings.Contains(log, "\n! "):
			everywhere = append(everywhere, codes[i])
		}
	}
	return append(wrapped("characters", everywhere), lines...)
}

// wrapped puts words on lines that start with their kind.
func wrapped(kind string, words []string) []string {
	var lines []string
	for some := range slices.Chunk(words, 12) {
		lines = append(lines, kind+" "+strings.Join(some, " "))
	}
	return lines
}
