package bibcheck_test

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/pelletier/go-toml/v2"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/ide"
	"bibls/internal/testenv"
)

var (
	documents = flag.Int("documents", 8, "how many documents to compare with pdflatex")
	latexSeed = flag.Uint64("latex-seed", 1, "the seed of those documents")
)

const entriesPerDocument = 16

type pool struct {
	Classes, Styles, Citing, Preamble, Fields, Snippets []string
	Own                                                 string
}

// A sample is a generated document. Entry n stands on line n+1 of its database, and the first is sound.
type sample struct {
	setup    string
	files    map[string]string
	biblatex bool
	snippets []string
}

func (p pool) draw(random *rand.Rand) sample {
	pick := func(list []string) string { return list[random.IntN(len(list))] }
	style := pick(p.Styles)
	s := sample{setup: `\documentclass{` + pick(p.Classes) + "}", biblatex: style == "", snippets: []string{"nothing"}}
	list := `\bibliographystyle{` + style + `}\bibliography{refs}`
	if s.biblatex {
		s.setup += `\usepackage{biblatex}\addbibresource{refs.bib}\AtEveryBibitem{\typeout{ITEM \thefield{entrykey}}}`
		list = `\printbibliography`
	} else {
		s.setup += pick(p.Citing)
	}
	for _, line := range p.Preamble {
		if random.IntN(6) == 0 {
			s.setup += line
		}
	}
	var database strings.Builder
	for n := range entriesPerDocument {
		values := map[string]string{
			"author": "Odo Velra" + string(rune('a'+n)), "title": "Moss", "journal": "Bog Letters", "note": "Part two", "abstract": "Wet",
		}
		if n > 0 {
			field, snippet := pick(p.Fields), pick(p.Snippets)
			values[field] += map[bool]string{true: "{x" + snippet + "}", false: " " + snippet + " again"}[field == "author"]
			s.snippets = append(s.snippets, field+" "+snippet)
		}
		fmt.Fprintf(&database, "@article{k%d, volume = 3, pages = {1--9}, year = %d", n, 2001+n)
		for _, field := range slices.Sorted(maps.Keys(values)) {
			fmt.Fprintf(&database, ", %s = {%s}", field, values[field])
		}
		database.WriteString("}\n")
	}
	s.files = map[string]string{
		"main.tex": s.setup + "\n\\begin{document}\nText.\\nocite{*}\n" + list + "\n\\end{document}\n",
		"refs.bib": database.String(),
		"own.sty":  p.Own,
	}
	s.setup += list
	return s
}

// A build is what the real programs make of a sample.
type build struct {
	// unusable is set if the document fails apart from its references, and misfit if the sound entry does.
	unusable, misfit bool
	// firstError is by entry. It lacks the entries that are not printed, or that an earlier error may have spoilt.
	firstError map[int]string
}

var (
	latexError  = regexp.MustCompile(`(?m)^(\S+):(\d+): (.*)|^ITEM k(\d+)`)
	missingFont = regexp.MustCompile(`(?m)^.*Font .* not loadable.*`)
	itemKey     = regexp.MustCompile(`\{%?\s*k(\d+)\}`)
	// Other errors do not follow from the text alone.
	stopError = regexp.MustCompile(`Undefined control sequence|Unicode character|unavailable in encoding|Missing \$|Misplaced alignment|` +
		`macro parameter character|allowed only in math|Illegal parameter|Extra }|[Ff]ont command`)
)

func (s sample) build(t *testing.T) build {
	dir := testenv.WriteFiles(t, s.files)
	run := func(program string, arguments ...string) string {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		command := exec.CommandContext(ctx, testenv.Tool(t, program), append(arguments, "main")...)
		command.Dir = dir
		command.Env = append(os.Environ(), "max_print_line=10000", "MKTEXTFM=0") // making fonts takes minutes
		output, _ := command.Output()                                            // errors are what is compared
		return string(output)
	}
	latex := func() string {
		log := run("pdflatex", "-draftmode", "-no-shell-escape", "-file-line-error", "-interaction=nonstopmode")
		return missingFont.ReplaceAllString(log, "")
	}
	if log := latex(); latexError.MatchString(log) || strings.Contains(log, "Emergency stop") {
		return build{unusable: true}
	}
	run(map[bool]string{true: "biber", false: "bibtex"}[s.biblatex])
	bbl, err := os.ReadFile(filepath.Join(dir, "main.bbl"))
	if err != nil {
		return build{unusable: true}
	}
	log := latex()
	if strings.Contains(log, "Fatal error") { // the entries after it were never read
		return build{unusable: true}
	}
	b := s.readLog(log, string(bbl))
	// natbib complains of numeric labels on the run after.
	if strings.Contains(testenv.Read(t, filepath.Join(dir, "main.aux")), "NAT@force@numbers") {
		b.misfit = b.misfit || strings.Contains(latex(), "not compatible with author-year")
	}
	return b
}

// readLog tells the entries of biblatex by what they write to the log, and those of BibTeX by their lines.
func (s sample) readLog(log, bbl string) build {
	var order, firstLines, keyLines []int
	for _, match := range itemKey.FindAllStringSubmatchIndex(bbl, -1) {
		n, _ := strconv.Atoi(bbl[match[2]:match[3]])
		item := max(strings.LastIndex(bbl[:match[0]], `\bibitem`), strings.LastIndex(bbl[:match[0]], `\harvarditem`), 0)
		order = append(order, n)
		firstLines = append(firstLines, strings.Count(bbl[:item], "\n")+1)
		keyLines = append(keyLines, strings.Count(bbl[:match[1]], "\n")+1)
	}
	if s.biblatex {
		order = nil
	}
	errors := map[int][]string{}
	entry := -1
	for _, match := range latexError.FindAllStringSubmatch(log, -1) {
		line, _ := strconv.Atoi(match[2])
		switch {
		case match[4] != "":
			entry, _ = strconv.Atoi(match[4])
			order = append(order, entry)
			continue
		case s.biblatex && entry < 0:
			return build{unusable: true}
		case !s.biblatex && strings.HasSuffix(match[1], "main.bbl"):
			after, _ := slices.BinarySearch(firstLines, line+1)
			item := max(after-1, 0)
			if item > 0 && line <= keyLines[item] && strings.Contains(match[3], "Missing $") {
				item-- // an open formula is noticed when the next item starts
			}
			entry = order[item]
		}
		errors[entry] = append(errors[entry], match[3])
	}
	b := build{firstError: map[int]string{}}
	for _, n := range order {
		b.firstError[n] = append(errors[n], "")[0]
		if all := strings.Join(errors[n], " "); strings.Contains(all, "Missing") || strings.Contains(all, "Extra") {
			break // an open formula or group spills into the next entries
		}
	}
	b.misfit = b.firstError[0] != ""
	return b
}

// alarms returns the codes of the warnings by line of the database, with those of the document at 0.
func (s sample) alarms(t *testing.T) map[int][]string {
	codes := []string{"undefined-command", "unsupported-character", "math-mode", "unescaped-character", "split-character", "style-mismatch"}
	byLine := map[int][]string{}
	for _, p := range newFixture(t, nil, s.files).findings(ide.Deep) {
		line, _ := p.file.Position(p.Span.Start)
		if p.file.Name() != "refs.bib" {
			line = 0
		}
		if p.Severity <= diag.Warning && slices.Contains(codes, p.Rule.Code) {
			byLine[line] = append(byLine[line], p.Message)
		}
	}
	return byLine
}

// TestStopsAgreeWithLaTeX requires an alarm on an entry, or on the style's name, just where pdflatex stops.
func TestStopsAgreeWithLaTeX(t *testing.T) {
	var p pool
	if err := toml.Unmarshal([]byte(testenv.Read(t, "testdata/latex-pool.toml")), &p); err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(*latexSeed, 0))
	var stops, found, passes, falseAlarms, misfits, misfitsFound int
	for range *documents {
		s := p.draw(random)
		b := s.build(t)
		if b.unusable {
			continue
		}
		alarms := s.alarms(t)
		switch blamed := len(alarms[0]) > 0; {
		case b.misfit && blamed:
			misfitsFound++
		case b.misfit:
			t.Logf("missed the misfit %q of %s", b.firstError[0], s.setup)
		case blamed:
			t.Errorf("false alarm %q in %s", alarms[0], s.setup)
		}
		if b.misfit {
			misfits++
			continue
		}
		for n, message := range b.firstError {
			switch raised := alarms[n+1]; {
			case message == "" && raised == nil:
				passes++
			case message == "":
				passes++
				falseAlarms++
				t.Logf("false alarm %q for %s in %s", raised, s.snippets[n], s.setup)
			case !stopError.MatchString(message):
			case raised == nil:
				stops++
				t.Logf("missed %q for %s in %s", message, s.snippets[n], s.setup)
			default:
				stops++
				found++
			}
		}
	}
	t.Logf("%d of %d stops found; %d false alarms in %d; %d of %d misfits found", found, stops, falseAlarms, passes, misfitsFound, misfits)
	testenv.ComparedAtLeast(t, min(stops, passes), *documents)
	if found < stops*95/100 || falseAlarms > passes/100 || misfitsFound < misfits*9/10 {
		t.Error("want 95% of the stops and 90% of the misfits found, and at most 1% false alarms")
	}
}
