package charset

import (
	"regexp"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

// encodingComment matches JabRef's "% Encoding: Cp1251", Emacs's "% -*- coding: koi8-r -*-" and "% !TeX encoding = GBK".
var encodingComment = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?im)^(?:[ \t]*%.*?\b|en)(?:en)?coding[ \t]*[:=][ \t]*([\w -]*\w)`)
})

// namedInComment returns the form that a comment near either end of a file names, or else UTF8.
func namedInComment(data string) Form {
	const reach = 3000 // as far as Emacs looks from the end
	for _, end := range []string{data[:min(len(data), reach)], data[max(len(data)-reach, 0):]} {
		for _, match := range encodingComment().FindAllStringSubmatch(end, -1) {
			if form, ok := Parse(match[1]); ok {
				return form
			}
		}
	}
	return UTF8
}

// guess returns the legacy form of some data. It is Windows1252 unless just one
// other form makes likely text of it. The second result is false if none or
// several do, although the data does not look like a Western language.
func guess(data string) (form Form, isPlain bool) {
	sample := linesBeyondASCII(data)
	var likely []Form
	for _, candidate := range candidates {
		text, _ := forms[candidate.form].codec.NewDecoder().String(sample) // It replaces what is malformed.
		if !strings.ContainsRune(text, utf8.RuneError) && candidate.isLikely(text) {
			likely = append(likely, candidate.form)
		}
	}
	switch {
	case len(likely) != 1:
		return Windows1252, len(likely) == 0 && looksWestern(sample)
	case likely[0] == KOI8U && !strings.ContainsAny(decodeSingleBytes(KOI8U, data), "єіїґЄІЇҐ"):
		return KOI8R, true
	}
	return likely[0], true
}

// candidates are the forms that are guessed. KOI8-U has all the letters of KOI8-R.
var candidates = []struct {
	form     Form
	isLikely func(text string) bool
}{
	{Windows1251, looksCyrillic}, {KOI8U, looksCyrillic},
	{ShiftJIS, looksLikeShiftJIS}, {EUCJP, looksLikeEUCJP}, {GBK, looksLikeGBK},
}

// linesBeyondASCII returns enough of the lines that are not plain ASCII to judge by.
func linesBeyondASCII(data string) string {
	const enough = 32 << 10
	var sample strings.Builder
	for line := range strings.Lines(data) {
		if sample.Len() > enough {
			break
		}
		if !utf8.ValidString(line) {
			sample.WriteString(line)
		}
	}
	return sample.String()
}

func isASCII(r rune) bool { return r < utf8.RuneSelf }

// looksWestern reports whether most bytes beyond ASCII stand alone or in short runs, as accented letters do.
func looksWestern(data string) bool {
	var all, inWords int
	for run := range strings.FieldsFuncSeq(data, isASCII) {
		all += len(run)
		isRule := strings.Count(run, run[:1]) == len(run) // a line of dashes or the like
		if len(run) >= 4 && !isRule && !utf8.ValidString(run) {
			inWords += len(run)
		}
	}
	return inWords < 8 || 2*inWords <= all
}

// looksCyrillic reports whether a text has whole Cyrillic words, with the usual case and the usual letters.
func looksCyrillic(text string) bool {
	var all, letters, frequent, misplaced int
	previous := ' '
	for _, r := range text {
		isCyrillic := unicode.Is(unicode.Cyrillic, r)
		followsCyrillic := unicode.Is(unicode.Cyrillic, previous)
		if !isASCII(r) {
			all++
		}
		if isCyrillic && followsCyrillic {
			letters++
			// These make up about 70% of Russian, and about 35% of what a wrong code page gives.
			if strings.ContainsRune("оеаиінтсрвл", unicode.ToLower(r)) {
				frequent++
			}
			if unicode.IsLower(previous) && unicode.IsUpper(r) {
				misplaced++
			}
		}
		previous = r
	}
	return letters >= 8 && 2*letters >= all && 100*frequent >= 55*letters && 50*misplaced <= letters
}

// leadBytes counts the characters of a text by their first byte in a form.
type leadBytes struct {
	counts [256]int
	total  int
}

// countLeadBytes counts only characters that stand beside another one beyond
// ASCII, since an accented letter and the letter after it often decode as one ideograph.
func countLeadBytes(f Form, text string) *leadBytes {
	leads := new(leadBytes)
	encoder := forms[f].codec.NewEncoder()
	for run := range strings.FieldsFuncSeq(text, isASCII) {
		for _, r := range run {
			leads.total++
			if code, _ := encoder.String(string(r)); code != "" && len(run) > utf8.RuneLen(r) {
				leads.counts[code[0]]++
			}
		}
	}
	return leads
}

// percent returns the share of the characters that start with a byte from first to last. It is zero if they are too few to tell.
func (l *leadBytes) percent(first, last int) int {
	if l.total < 4 {
		return 0
	}
	sum := 0
	for _, count := range l.counts[first : last+1] {
		sum += count
	}
	return 100 * sum / l.total
}

// looksLikeShiftJIS wants kana and common kanji, and not only those that start with a quotation mark or a dash of Windows-1252.
func looksLikeShiftJIS(text string) bool {
	leads := countLeadBytes(ShiftJIS, text)
	return leads.percent(0x81, 0x98) >= 70 && leads.percent(0x81, 0x83)+leads.percent(0x88, 0x90) >= 25
}

// looksLikeEUCJP wants common kanji with some kana, which Chinese and Korean lack.
func looksLikeEUCJP(text string) bool {
	leads := countLeadBytes(EUCJP, text)
	return leads.percent(0xA1, 0xCF) >= 80 && leads.percent(0xA4, 0xA5) >= 5
}

// looksLikeGBK wants common characters, and some of the last of those, where Japanese and Korean have rare ones.
// Without any of the first, the text may as well be KOI8.
func looksLikeGBK(text string) bool {
	leads := countLeadBytes(GBK, text)
	isCommon := leads.percent(0xA1, 0xA3)+leads.percent(0xB0, 0xD7) >= 80
	return isCommon && leads.percent(0xD0, 0xD7) >= 10 && leads.percent(0xB0, 0xBF) >= 10
}
