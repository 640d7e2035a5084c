package vm_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bibls/internal/testenv"
	"bibls/internal/vm"
	"bibls/internal/vm/engine"
)

// A setup is an engine, the options that give the real program the same settings,
// and words in its encoding.
type setup struct {
	engine  engine.Engine
	options string
	words   string
}

const (
	latinWords    = "Ärger Émile Øl zèbre Öl größe Åsa île Šárka Łąka čaj Erdős apple Birne Zeta chata"
	cyrillicWords = "Яма дом ёж Ёлкин Иван йод мох Νίκος βρύο Ωρα"
	japaneseWords = "山田 太郎 鈴木 苔 あおい カエデ 亜 一 。 ， 、 ？ Ａ１ 〜 \u3000 か\u3099 𠮷 ｱ ① Мох é— Moss de"
	latin1Words   = "\xc4rger \xc9mile \xd8l z\xe8bre gr\xf6\xdfe \xc5sa \xeele \xe9 \xd7 \xff apple Birne Zeta"
)

// testCSF uses all that the format has.
const testCSF = "% Letters.\n\\lowupcase{\n \xe9 \xc9 % e\n ^^e4 ^^c4\n}\n\\lowercase{ \xd8 \xf8 }\n\\uppercase{ \xe8 E \xee \xce }\n" +
	"\\order{\n 0_9\n A a \xc4 \xe4\n b-h Z\n \xe9 \xc9\n B-Y\n z\n i-y\n \xc5\n}\n"

var setups = map[string]setup{
	"bibtex8":         {engine.Engine{Kind: engine.BibTeX8, CSF: testCSF}, "-c test.csf", latin1Words},
	"bibtex8 no file": {engine.Engine{Kind: engine.BibTeX8}, "-c absent.csf", latin1Words},
	"bibtex8 8 bits":  {engine.Engine{Kind: engine.BibTeX8, Bits: 8}, "-8", latin1Words},
	"bibtex8 7 bits":  {engine.Engine{Kind: engine.BibTeX8, Bits: 7}, "-7", latin1Words},
	"bibtexu":         {engine.Engine{Kind: engine.BibTeXu, Language: "en", Location: "en"}, "-l en -o en", latinWords + " " + cyrillicWords},
	"upbibtex":        {engine.Engine{Kind: engine.UpBibTeX}, "-kanji=utf8", japaneseWords},
	"pbibtex":         {engine.Engine{Kind: engine.PBibTeX}, "-kanji=utf8", japaneseWords},
}

func (s setup) word(g generator) string { return g.pick(strings.Split(s.words, " ")...) }

func (s setup) phrase(g generator, most int) string {
	return g.repeat(1+g.IntN(most), "", func() string { return s.word(g) + g.pick(" ", " ", " ", "", "-", "{X}", `{\'e}`) }) + s.word(g)
}

// progress matches the lines that only say what the program is and reads, and a
// false complaint of BibTeXu.
var progress = regexp.MustCompile(`(?m)^(This is |The top-level |The style file|The 8-bit |Database file #|Error: cannot open CS|this isn't a right UTF-8).*\n`)

// compare checks the executor and the walker against the real program.
func (s setup) compare(t *testing.T, j job) {
	t.Helper()
	j["test.csf"] = s.engine.CSF
	want := testenv.EngineJob(t, j, s.engine.Kind.String(), strings.Fields(s.options)...)
	want.Terminal = progress.ReplaceAllString(want.Terminal, "")
	want.Terminal = strings.ReplaceAll(want.Terminal, " Illegal end of database", "Illegal end of database")
	for _, provenance := range []bool{false, true} {
		got, result := j.oursFor(t, s.engine, vm.Options{Provenance: provenance})
		got.Terminal = s.engine.Text().Output(got.Terminal)
		if got != want {
			t.Fatalf("differs from %s (-want +got):\n%s\nthe job is kept in %s", s.engine.Kind, cmp.Diff(want, got), j.keep(t))
		}
		if provenance {
			checkRuns(t, result)
		}
	}
}

// compareEngines compares some generated jobs for each setup.
func compareEngines(t *testing.T, count int, generate func(s setup, g generator) job) {
	t.Parallel()
	for name, s := range setups {
		t.Run(name, func(t *testing.T) {
			for i := range count * *rounds {
				s.compare(t, generate(s, generator{rand.New(rand.NewPCG(*seed, uint64(i)))}))
			}
		})
	}
}

func TestEnginesOnGeneratedStrings(t *testing.T) {
	compareEngines(t, 2, func(s setup, g generator) job {
		return calls(1000, func() string {
			start := g.IntN(20) - 10
			if s.engine.Kind == engine.BibTeXu {
				start = max(start, -1) // Further from the end, BibTeXu cuts characters in two.
			}
			operations := []string{
				`"t" change.case$`, `"l" change.case$`, `"u" change.case$`, "purify$", "width$", "text.length$", "add.period$",
				fmt.Sprintf("#%d text.prefix$", g.IntN(4)), fmt.Sprintf("#%d #%d substring$", start, g.IntN(12)-1),
			}
			if !s.engine.Kind.IsPort() {
				operations = append(operations, "is.kanji.str$", "#1 #1 substring$ chr.to.int$")
			}
			return `"` + s.phrase(g, 3) + `" duplicate$ top$ ` + g.pick(operations...) + " top$"
		})
	})
}

func TestEnginesOnGeneratedNames(t *testing.T) {
	compareEngines(t, 2, func(s setup, g generator) job {
		return calls(500, func() string {
			list := g.repeat(g.IntN(5), "", func() string { return g.pick(s.word(g), s.word(g), g.word()) + g.pick(" ", " ", "-", ", ", " and ") })
			return fmt.Sprintf(`"%s" duplicate$ top$ duplicate$ num.names$ top$ #%d "%s" format.name$ top$`,
				s.engine.Text().Input(list+s.word(g)), 1+g.IntN(2), g.pick("{ff~}{vv~}{ll}{, jj}", "{f.~}{v~}{l~}|", "{vv{}}/{l{}}/{f}"))
		})
	})
}

func TestEnginesOnGeneratedLines(t *testing.T) {
	compareEngines(t, 2, func(s setup, g generator) job {
		return calls(500, func() string { return `"` + s.phrase(g, 30) + `" write$ ` + g.pick("", "newline$") })
	})
}

func TestEnginesOnGeneratedPrograms(t *testing.T) {
	compareEngines(t, 5, func(_ setup, g generator) job { return newJob(g.program(), programDatabase) })
}

func TestEnginesOnBrokenDatabases(t *testing.T) {
	compareEngines(t, 5, func(s setup, g generator) job {
		database, _ := s.engine.Read(g.damage(g.database(), `{}",=@#%() `) + "\n")
		return newJob(dumpStyle, database, g.citations()...)
	})
}

const sortingStyle = `ENTRY {title} {} {} FUNCTION {book} { title 'sort.key$ := } FUNCTION {show} { cite$ " " * title * write$ newline$ }
READ ITERATE {book} SORT ITERATE {show}
`

func (s setup) sortingJob(g generator) job {
	var database strings.Builder
	for i := range 200 {
		fmt.Fprintf(&database, "@book{k%d, title = {%s}}\n", i, g.pick(s.word(g), s.word(g)+g.pick(" ", "", "-", "2")+s.word(g)))
	}
	return newJob(sortingStyle, database.String())
}

func TestEnginesSort(t *testing.T) { compareEngines(t, 1, setup.sortingJob) }

func TestCollationByLanguage(t *testing.T) {
	t.Parallel()
	for _, locale := range strings.Fields("en_US_POSIX de de@collation=phonebook sv da nb fi cs pl hu tr es fr ru_RU uk el ja xx") {
		t.Run(locale, func(t *testing.T) {
			words := latinWords + " " + cyrillicWords + " Apple ärger wa vb Aarhus ñu nz ılık ilk あおい カエデ 亜 一"
			s := setup{engine.Engine{Kind: engine.BibTeXu, Location: locale}, "-o " + locale, words}
			s.compare(t, s.sortingJob(generator{rand.New(rand.NewPCG(*seed, 0))}))
		})
	}
}

func TestInstalledCharacterSets(t *testing.T) {
	t.Parallel()
	var words []string
	for c := range 128 {
		words = append(words, string([]byte{byte(128 + c)}), string(rune('A'+c%26)), string(rune('a'+c%26)))
	}
	paths := testenv.Installed(t, "csf")
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			s := setup{engine.Engine{Kind: engine.BibTeX8, CSF: testenv.Read(t, path)}, "-c test.csf", strings.Join(words, " ")}
			j := s.sortingJob(generator{rand.New(rand.NewPCG(*seed, 0))})
			j["style.bst"] += `FUNCTION {cases} { title "u" change.case$ top$ title "l" change.case$ purify$ top$ } ITERATE {cases}`
			s.compare(t, j)
		})
	}
	testenv.ComparedAtLeast(t, len(paths), 4)
}

func TestJapaneseStyles(t *testing.T) {
	t.Parallel()
	for _, name := range strings.Fields("jplain jalpha jabbrv jname tipsj") {
		data := testenv.Read(t, testenv.EnginePath(t, "upbibtex", name+".bst"))
		for _, s := range []setup{setups["upbibtex"], setups["pbibtex"]} {
			g := generator{rand.New(rand.NewPCG(*seed, 0))}
			var database strings.Builder
			for i := range 20 {
				fmt.Fprintf(&database, "@article{k%d, author = {山田 太郎、%s}, title = {%s}, journal = {蘚苔}, year = 20%02[1]d}\n",
					i, g.pick("鈴木　花子", "Ina Moss", "Moss, Ina and 苔 一"), s.phrase(g, 20))
			}
			style, _ := s.engine.Read(data)
			s.compare(t, newJob(style, database.String()))
		}
	}
}
