package stylediff

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"bibls/internal/syntax/diff"
	"bibls/internal/syntax/display"
)

// A difference is an entry that two styles print differently.
type difference struct {
	Entry
	entryType string
	changes   []change
}

func (d *difference) note(kind string) { d.changes = append(d.changes, change{kind: kind}) }

func (d *difference) types() []string {
	if d.entryType == "" {
		return nil
	}
	return []string{display.Printable(d.entryType)}
}

// kinds returns the kinds of change, sorted and each once.
func (d *difference) kinds() []string {
	var kinds []string
	for _, c := range d.changes {
		kinds = append(kinds, c.kind)
	}
	slices.Sort(kinds)
	return slices.Compact(kinds)
}

func (d *difference) summary() string { return strings.Join(d.kinds(), "; ") }

// oneLineEach puts each entry of a made-up database on one line.
var oneLineEach = strings.NewReplacer(",\n  ", ", ", ",\n}\n", "}")

func (d *difference) caption() string {
	var lines []string
	if d.Database != "" {
		lines = append(lines, display.Printable(oneLineEach.Replace(d.Database)))
	}
	if slices.Contains(d.kinds(), placeChanges) {
		lines = append(lines, fmt.Sprintf("%s moves from place %d to %d", d.Key, d.Old.Place, d.New.Place))
	} else if d.Database == "" && d.Key != "" {
		lines = append(lines, d.Key)
	}
	if d.Error != "" {
		lines = append(lines, "error: "+d.Error)
	}
	return strings.Join(lines, "\n")
}

// differences compares two lists, and returns what differs in the order of the new one.
func differences(lists [2]*list) []difference {
	if lists[0].BBL == lists[1].BBL && maps.Equal(lists[0].errors, lists[1].errors) {
		return nil
	}
	old, new := lists[0].entries(), lists[1].entries()
	oldNames, newNames := namesOf(old), namesOf(new)
	// An entry has moved if it is out of the order that most have kept, not if others have pushed it along.
	_, inOrder := diff.Kept(oldNames, newNames)
	unmatched := map[string]*printed{}
	for i, name := range oldNames {
		unmatched[name] = old[i]
	}
	var found []difference
	add := func(pair [2]*printed, moved bool) {
		if d := compareEntry(pair, lists, moved); len(d.changes) > 0 {
			found = append(found, d)
		}
	}
	for i, name := range newNames {
		add([2]*printed{unmatched[name], new[i]}, !inOrder[i])
		delete(unmatched, name)
	}
	for _, name := range oldNames {
		if entry := unmatched[name]; entry != nil {
			add([2]*printed{entry, nil}, false)
		}
	}
	return append(found, compareSurroundings(lists, old, new, found)...)
}

// namesOf returns the entries' keys, numbered since a style may print an entry more than once.
func namesOf(entries []*printed) []string {
	names := make([]string, len(entries))
	counts := map[string]int{}
	for i, entry := range entries {
		counts[entry.Key]++
		names[i] = strconv.Itoa(counts[entry.Key]) + " " + entry.Key
	}
	return names
}

// The kinds of change that concern no words of the text.
const (
	labelChanges = "the label changes"
	placeChanges = "the place in the list changes"
	entryAdded   = "the entry is added"
	entryDropped = "the entry is dropped"
	errorAdded   = "BibTeX reports a new error"
	errorGone    = "an error is gone"
)

func compareEntry(pair [2]*printed, lists [2]*list, moved bool) difference {
	var key string
	var labels [2]string
	var words [2][]word
	for side, p := range pair {
		if p != nil {
			key = p.Key
			labels[side] = p.Label
			words[side] = p.words()
		}
	}
	d := difference{Entry: Entry{Key: display.Printable(key)}, entryType: lists[1].typeOf(key)}
	switch {
	case pair[0] == nil:
		d.note(entryAdded)
		markAll(words[1])
	case pair[1] == nil:
		d.note(entryDropped)
		markAll(words[0])
	default:
		words = d.compareText(pair, words)
		labels = d.compareLabels(pair)
		if moved {
			d.note(placeChanges)
		}
	}
	d.compareErrors(lists, key)
	labelWords := [2][]word{plainWords(labels[0]), plainWords(labels[1])}
	markChanges(labelWords[0], labelWords[1])
	if pair[0] != nil {
		d.Old = newItem(pair[0].place, labelWords[0], words[0])
	}
	if pair[1] != nil {
		d.New = newItem(pair[1].place, labelWords[1], words[1])
	}
	return d
}

// compareText returns the words to show. Where only the TeX differs, as in a tie, they are those of the TeX.
func (d *difference) compareText(pair [2]*printed, words [2][]word) [2][]word {
	d.changes = textChanges(words, markChanges(words[0], words[1]))
	_, oldTeX := pair[0].split()
	_, newTeX := pair[1].split()
	if len(d.changes) == 0 && oldTeX != newTeX {
		d.note("only the TeX changes")
		words = [2][]word{plainWords(oldTeX), plainWords(newTeX)}
		markChanges(words[0], words[1])
	}
	return words
}

// compareLabels returns the labels to show. A number that only follows the place
// is no change. What the list does not show of a label is compared as TeX.
func (d *difference) compareLabels(pair [2]*printed) [2]string {
	old, new := pair[0], pair[1]
	numbered := old.Label == strconv.Itoa(old.place) && new.Label == strconv.Itoa(new.place)
	oldCitation, _ := old.split()
	newCitation, _ := new.split()
	switch {
	case !numbered && old.Label != new.Label:
		d.note(labelChanges)
	case oldCitation != newCitation && oldCitation != old.Label:
		d.note(labelChanges)
		return [2]string{oldCitation, newCitation}
	}
	return [2]string{old.Label, new.Label}
}

func (d *difference) compareErrors(lists [2]*list, key string) {
	switch old, new := lists[0].errors[key], lists[1].errors[key]; {
	case old == "" && new != "":
		d.note(errorAdded)
		d.Error = new
	case old != "" && new == "":
		d.note(errorGone)
	}
}

// compareSurroundings compares the text around the entries. That holds the
// widest label, so it is passed over where the labels have changed.
func compareSurroundings(lists [2]*list, old, new []*printed, found []difference) []difference {
	changesLabels := func(d difference) bool { return slices.Contains(d.changes, change{kind: labelChanges}) }
	var d difference
	d.compareErrors(lists, "")
	oldWords, newWords := plainWords(lists[0].surroundings(old)), plainWords(lists[1].surroundings(new))
	if len(old) == len(new) && !slices.ContainsFunc(found, changesLabels) && len(markChanges(oldWords, newWords)) > 0 {
		d.note("the TeX around the entries changes")
	}
	if len(d.changes) == 0 {
		return nil
	}
	d.Old = newItem(0, nil, oldWords)
	d.New = newItem(0, nil, newWords)
	return []difference{d}
}

func newItem(place int, label, words []word) *Item {
	item := &Item{Place: place, Label: textOf(label), Text: textOf(words)}
	if len(label) > 0 {
		words = slices.Concat(plainWords("["), label, plainWords("] "), words)
	}
	item.Pieces = pieces(words)
	return item
}
