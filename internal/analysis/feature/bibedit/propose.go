package bibedit

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"bibls/internal/analysis/feature/bibedit/keys"
	"bibls/internal/analysis/ide"
	"bibls/internal/analysis/model/catalog"
	"bibls/internal/analysis/model/match"
	"bibls/internal/analysis/model/workspace"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
	"bibls/syntax/bib"
)

// keyPatterns are the usual forms of a key. The first ones serve a file that shows no habit.
var keyPatterns = []string{
	"<name><year>", "<name><year><word>", "<Name><year>", "<Name><year><Word>", "<Name>:<year>:<INITIALS>",
	"<name>_<word>_<year>", "<name>:<year>", "<Name>:<year>", "<name>_<year>", "<Name>_<year>", "<name>-<year>",
	"<name><yy>", "<Name><yy>", "<name>:<yy>", "<Name>:<yy>",
}

var minorWords = strings.Fields(`a an and as at by for from in into is of on or the to with
	das der die ein eine el la le les los un una une`)

const (
	// keySample is how many items on each side show the file's habit.
	keySample = 30
	// keyProposals is how many forms of a key are offered.
	keyProposals = 3
)

// keyFiller returns what fills in a pattern for a work, or nil if the work has no name to go by.
func keyFiller(work catalog.Work) *strings.Replacer {
	words := slices.DeleteFunc(strings.Fields(match.Fold(work.Title)), func(word string) bool { return slices.Contains(minorWords, word) })
	var name, word, initials string
	if last := work.LastNames(1); len(last) > 0 {
		name = strings.ReplaceAll(match.Fold(last[0]), " ", "")
	} else if len(words) > 0 {
		name, words = words[0], words[1:]
	}
	if name == "" {
		return nil
	}
	for _, each := range slices.Backward(words[:min(len(words), 3)]) {
		word, initials = each, string([]rune(each)[0])+initials
	}
	year := strings.Map(func(char rune) rune {
		if unicode.IsDigit(char) && char < unicode.MaxASCII {
			return char
		}
		return -1
	}, work.Year)
	year = year[:min(len(year), len("2000"))]
	return strings.NewReplacer("<name>", name, "<Name>", capitalised(name), "<year>", year, "<yy>", year[max(len(year)-2, 0):],
		"<word>", word, "<Word>", capitalised(word), "<INITIALS>", strings.ToUpper(initials))
}

func capitalised(word string) string {
	for _, first := range word {
		return string(unicode.ToUpper(first)) + word[len(string(first)):]
	}
	return ""
}

// patternsByHabit returns the patterns, first those that explain most of the keys nearby.
func (c *cursor) patternsByHabit() []string {
	votes := map[string]int{}
	for i := max(c.index-keySample, 0); i < min(c.index+keySample, c.tree.Len()); i++ {
		if i == c.index || c.tree.Item(i).Kind != bib.Entry {
			continue
		}
		ref := c.refAt(i)
		if filler := keyFiller(catalog.WorkOf(c.db(), ref)); filler != nil {
			for _, pattern := range keyPatterns {
				suffix, ok := strings.CutPrefix(ref.Key(), filler.Replace(pattern))
				votes[pattern] += count(ok && len(suffix) <= 1)
			}
		}
	}
	return slices.SortedStableFunc(slices.Values(keyPatterns), func(a, b string) int { return votes[b] - votes[a] })
}

// freshKeys returns keys for the cursor's entry that no other entry has, the likeliest first.
func (c *cursor) freshKeys() []string {
	filler := keyFiller(catalog.WorkOf(c.db(), c.ref()).Inheriting(c.db(), c.ref()))
	if filler == nil {
		return nil
	}
	var fresh []string
	for _, pattern := range c.patternsByHabit() {
		stem := strings.TrimRight(filler.Replace(pattern), ":_-")
		key := stem
		for n := 0; c.isTaken(key); n++ {
			if key = stem + string(rune('a'+n)); n >= 26 {
				key = stem + "-" + strconv.Itoa(n+1)
			}
		}
		if !slices.Contains(fresh, key) {
			if fresh = append(fresh, key); len(fresh) == keyProposals {
				break
			}
		}
	}
	return fresh
}

func (c *cursor) isTaken(key string) bool {
	return slices.ContainsFunc(c.Snapshot.Projects(c.File), func(project *workspace.Project) bool {
		other, found := keys.Lookup(c.Snapshot, project, key)
		return found && other.At != c.ref().Locate(c.item.Key) || slices.Contains(project.OwnKeys, key)
	})
}

// proposeKeys offers keys made from the entry's author and year, and those that a document cites in vain.
func (c *cursor) proposeKeys() ide.Completions {
	span := c.item.Key
	if span.Len() == 0 {
		span = syntax.Span{Start: c.at, End: c.at}
	}
	comma := ""
	if scan.Spaces(c.item.Text, span.End) < c.item.Body.End {
		comma = c.commaAfter(span.End)
	}
	var list ide.Completions
	offered := map[string]bool{c.item.Slice(span): true, "*": true}
	offer := func(key, detail string) {
		if !offered[key] {
			offered[key] = true
			list.Items = append(list.Items, ide.Completion{
				Label: key, Kind: ide.KindEntry, Detail: detail, Replace: c.inFile(span), Text: key + comma,
			})
		}
	}
	for _, key := range c.freshKeys() {
		offer(key, "proposed key")
	}
	for _, project := range c.Snapshot.Projects(c.File) {
		for _, citation := range project.Citations {
			if !offered[citation.Key] && len(list.Items) < match.Limit && hasPrefixInAnyCase(citation.Key, c.typed(span)) && !c.isTaken(citation.Key) {
				offer(citation.Key, "cited at "+keys.Where(citation.Location))
			}
		}
	}
	list.Incomplete = len(list.Items) > 0
	return list
}
