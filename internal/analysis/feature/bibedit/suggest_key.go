package bibedit

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/catalog"
	"bibls/internal/analysis/model/citekey"
	"bibls/internal/analysis/model/match"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// keyPatterns are the usual forms of a key. The first ones serve a file whose keys follow none.
var keyPatterns = []string{
	"<name><year>", "<name><year><word>", "<Name><year>", "<Name><year><Word>", "<Name>:<year>:<INITIALS>",
	"<name>_<word>_<year>", "<name>:<year>", "<Name>:<year>", "<name>_<year>", "<Name>_<year>", "<name>-<year>",
	"<name><yy>", "<Name><yy>", "<name>:<yy>", "<Name>:<yy>",
}

var minorWords = strings.Fields(`a an and as at by for from in into is of on or the to with
	das der die ein eine el la le les los un una une`)

const (
	// keyReach is how many items on each side are looked at for the file's usual pattern.
	keyReach = 30
	// maxSuggestedKeys is how many forms of a key are offered.
	maxSuggestedKeys = 3
)

// keyFiller returns what fills in a pattern for a work, or nil if the work has no name to go by.
func keyFiller(work catalog.Work) *strings.Replacer {
	words := majorWords(work.Title)
	var name, word string
	if last := work.LastNames(1); len(last) > 0 {
		name = strings.ReplaceAll(match.Fold(last[0]), " ", "")
	} else if len(words) > 0 {
		name = words[0]
		words = words[1:]
	}
	if name == "" {
		return nil
	}
	if len(words) > 0 {
		word = words[0]
	}
	const titleInitials = 3 // as in Knuth:1979:TMN
	initials := strings.ToUpper(initialsOf(words, titleInitials))
	year := strings.Map(func(char rune) rune {
		if '0' <= char && char <= '9' {
			return char
		}
		return -1
	}, work.Year)
	year = year[:min(len(year), len("2000"))]
	return strings.NewReplacer("<name>", name, "<Name>", capitalised(name), "<year>", year, "<yy>", year[max(len(year)-2, 0):],
		"<word>", word, "<Word>", capitalised(word), "<INITIALS>", initials)
}

// majorWords returns the folded words of a text, without articles and prepositions.
func majorWords(text string) []string {
	return slices.DeleteFunc(strings.Fields(match.Fold(text)), func(word string) bool { return slices.Contains(minorWords, word) })
}

// initialsOf joins the first letters of at most limit words.
func initialsOf(words []string, limit int) (initials string) {
	for _, word := range words[:min(len(words), limit)] {
		initials += string([]rune(word)[0])
	}
	return initials
}

func capitalised(word string) string {
	_, size := utf8.DecodeRuneInString(word)
	return strings.ToUpper(word[:size]) + word[size:]
}

// patternsByUse returns the patterns, first those that explain most of the keys nearby.
func (c *cursor) patternsByUse() []string {
	votes := map[string]int{}
	for i := max(c.index-keyReach, 0); i < min(c.index+keyReach, c.tree.Len()); i++ {
		if i == c.index || c.tree.Item(i).Kind != bib.Entry {
			continue
		}
		ref := c.refAt(i)
		if filler := keyFiller(catalog.WorkOf(c.db(), ref)); filler != nil {
			for _, pattern := range keyPatterns {
				suffix, ok := strings.CutPrefix(ref.Key(), filler.Replace(pattern))
				votes[pattern] += oneIf(ok && len(suffix) <= 1) // a letter may tell two works apart
			}
		}
	}
	return slices.SortedStableFunc(slices.Values(keyPatterns), func(a, b string) int { return votes[b] - votes[a] })
}

// suggestedKeys returns keys for the cursor's entry that no other entry has, the likeliest first.
func (c *cursor) suggestedKeys() []string {
	filler := keyFiller(catalog.FullWorkOf(c.db(), c.ref()))
	if filler == nil {
		return nil
	}
	var keys []string
	for _, pattern := range c.patternsByUse() {
		key := c.freeKey(strings.TrimRight(filler.Replace(pattern), ":_-"))
		if !slices.Contains(keys, key) {
			keys = append(keys, key)
		}
		if len(keys) == maxSuggestedKeys {
			break
		}
	}
	return keys
}

// freeKey returns the first that is not taken of stem, stema to stemz, and stem-27 onwards.
func (c *cursor) freeKey(stem string) string {
	const letters = "abcdefghijklmnopqrstuvwxyz"
	key := stem
	for n := 0; c.isTaken(key); n++ {
		if n < len(letters) {
			key = stem + letters[n:n+1]
		} else {
			key = stem + "-" + strconv.Itoa(n+1)
		}
	}
	return key
}

// isTaken reports whether a key names something other than the cursor's entry in any project of the file.
func (c *cursor) isTaken(key string) bool {
	return slices.ContainsFunc(c.Snapshot.Projects(c.File), func(project *workspace.Project) bool {
		other, found := citekey.Lookup(project, key)
		return found && other.At != c.ref().Locate(c.item.Key) || slices.Contains(project.OwnKeys, key)
	})
}

// completeOwnKey offers keys made from the entry's author and year, and those that a document cites but no entry has.
func (c *cursor) completeOwnKey() ide.Completions {
	span := c.item.Key
	if span.Len() == 0 {
		span = syntax.Span{Start: c.at, End: c.at}
	}
	comma := ""
	if scan.Spaces(c.item.Text, span.End) < c.item.Body.End {
		comma = c.commaAfter(span.End)
	}
	typed := c.typed(span)
	filterPrefix := ""
	if c.item.Slice(span) == keyPlaceholder { // nobody typed it, so it must not narrow the list
		typed = ""
		filterPrefix = keyPlaceholder
	}
	var list ide.Completions
	offered := map[string]bool{c.item.Slice(span): true, "*": true}
	offer := func(key, detail string) {
		if !offered[key] {
			offered[key] = true
			list.Items = append(list.Items, ide.Completion{
				Label: key, Kind: ide.KindEntry, Detail: detail, Replace: c.inFile(span), Text: key + comma, Filter: filterPrefix + key,
			})
		}
	}
	for _, key := range c.suggestedKeys() {
		offer(key, "proposed key")
	}
	for _, project := range c.Snapshot.Projects(c.File) {
		for _, citation := range project.Citations {
			key := citation.Key
			if !offered[key] && len(list.Items) < match.Limit && hasPrefixInAnyCase(key, typed) && !c.isTaken(key) {
				offer(key, "cited at "+citation.Location.FileLine())
			}
		}
	}
	list.Incomplete = len(list.Items) > 0
	return list
}
