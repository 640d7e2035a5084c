package bibcheck

import (
	"slices"
	"strings"

	"bibls/internal/analysis/diag"
	"bibls/internal/analysis/feature/bibcheck/incremental"
	"bibls/internal/syntax/scan"
	"bibls/syntax"
)

var duplicateWork = &rule{
	Rule: diag.Rule{
		Code:     "duplicate-work",
		Severity: diag.Warning,
		Summary:  "Two keys stand for the same work: they have the same DOI, or the same title and year.",
		Doc: "Citing both lists the work twice. Case, braces, punctuation and the spelling of accents do not count. Entries that " +
			"disagree on the first author, type, volume, number, first page, chapter, edition, part, month, ISBN or DOI are different " +
			"works, so a journal's regular column is not reported. Nor are an entry and its parent. A match by title alone is " +
			"information, and so is a preprint with the title and first author of a published work.",
		Example: "@misc{moss, author = {Odo Velra}, title = {Moss}, doi = {10.1234/moss}}\n" +
			"@misc{velra31, author = {Velra, O.}, title = {{M}oss}, doi = {10.1234/MOSS}}\n",
	},
	entry: joinWorks,
}

// joinWorks has the entry compared with those that share its DOI or its title.
func joinWorks(p *pass) {
	// An entry that says how it is related to others is a reprint or translation on purpose.
	if p.repeated || p.field("related") != nil || strings.EqualFold(p.typeName(), "xdata") {
		return
	}
	if w := identifyWork(p); w.title != 0 || w.doi != 0 {
		p.Join(&p.rule.Rule, w)
	}
}

// agree reports whether the details that both lists give are equal.
func agree(a, b []uint16) bool {
	for i := range a {
		if a[i] != b[i] && a[i] != 0 && b[i] != 0 {
			return false
		}
	}
	return true
}

// sameByDOI allows for the chapters of a book, which often all give the book's DOI.
func (w *work) sameByDOI(other *work) bool {
	switch {
	case w.isParentOf(other) || other.isParentOf(w):
		return false
	case w.title == other.title && w.issue == other.issue:
		return true
	case w.title != other.title && (w.parent != "" && w.parent == other.parent || w.volume != other.volume):
		return false
	}
	return agree(w.details[:detailAuthor], other.details[:detailAuthor])
}

func (w *work) isParentOf(other *work) bool {
	return other.parent != "" && scan.EqualFold(other.parent, w.key)
}

func (w *work) sameByTitle(other *work) bool {
	return w.issue == other.issue && (w.doi == 0 || other.doi == 0) && agree(w.details[:], other.details[:])
}

// sameAsPreprint reports whether, of two works with one title, one may be the preprint of the other.
func (w *work) sameAsPreprint(other *work) bool {
	return w.preprint != other.preprint && w.details[detailAuthor] != 0 && w.details[detailAuthor] == other.details[detailAuthor]
}

// Hashes puts the entries with the same DOI or title in one group.
func (w work) Hashes() [2]uint64 { return [2]uint64{w.doi, w.title} }

// An original is the first entry for a work.
type original struct {
	work
	member *incremental.Member
	// findings are shared by all its repeats, and made when first needed.
	findings [len(likenesses)]*finding
}

const asPreprint = 0 // an index in likenesses

// likenesses are the ways in which an entry repeats a work, in the order in which they are tried.
var likenesses = [...]struct {
	hash     int // the index in Hashes of what both have
	isSame   func(a, b *work) bool
	severity diag.Severity
	reason   string
}{
	asPreprint: {1, (*work).sameAsPreprint, diag.Information, "seems to be the same work: one is a preprint of the other"},
	{0, (*work).sameByDOI, diag.Warning, "has the same DOI"},
	{1, (*work).sameByTitle, diag.Information, "seems to be the same work: it has the same title, and nothing tells them apart"},
}

// Compare reports each entry that repeats the work of an earlier one.
func (work) Compare(group []*incremental.Member) {
	originals := map[uint64][]*original{} // by DOI and by title
	hasPreprint := false                  // so far; most groups have none, which saves a search
	for _, m := range group {
		w := m.Signature.(work)
		hasPreprint = hasPreprint || w.preprint
		if reportRepeat(m, &w, originals, hasPreprint) {
			continue
		}
		o := &original{work: w, member: m}
		for _, hash := range w.Hashes() {
			if hash != 0 {
				originals[hash] = append(originals[hash], o)
			}
		}
	}
}

// reportRepeat reports a member if its work is one of the originals.
func reportRepeat(m *incremental.Member, w *work, originals map[uint64][]*original, hasPreprint bool) bool {
	for i, likeness := range &likenesses {
		if i == asPreprint && !hasPreprint {
			continue
		}
		first := findOriginal(originals[w.Hashes()[likeness.hash]], w, likeness.isSame)
		if first == nil {
			continue
		}
		if first.findings[i] == nil {
			first.findings[i] = repeatFinding(first.key, likeness.reason).withSeverity(likeness.severity)
			if i == asPreprint && first.preprint { // a merge would keep the preprint's type and year
				first.findings[i].fixes = nil
			}
		}
		m.Report(&first.findings[i].Finding, first.member)
		return true
	}
	return false
}

// findOriginal returns the last of the candidates that is the same work as w, or nil.
func findOriginal(candidates []*original, w *work, isSame func(a, b *work) bool) *original {
	const maxCompared = 100 // thousands of entries with one title would take quadratic time
	for _, o := range slices.Backward(candidates[max(0, len(candidates)-maxCompared):]) {
		if isSame(w, &o.work) {
			return o
		}
	}
	return nil
}

// repeatFinding returns the finding for the repeats of the entry with a key.
func repeatFinding(key, reason string) *finding {
	f := newFinding(duplicateWork, syntax.Span{}, "%s %s", quote(key), reason)
	f.OtherLabel = "the first entry for the work"
	f.fixes = func(x *fixer) []diag.Fix {
		if first, ok := x.db.Entry(key); ok && first != x.ref {
			return x.merge(first)
		}
		return nil
	}
	return f
}
