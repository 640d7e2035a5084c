package schema

import (
	"slices"
	"strings"
)

// Standard returns the types and fields of plain, unsrt, alpha and abbrv. It is
// the schema of a BibTeX database whose style is not known.
func Standard() *Schema { return standard }

var standard = newSchema("the standard styles", standardTypes(), standardFields)

func standardTypes() []*Type {
	inproceedings := newType("inproceedings", "A paper in the proceedings of a conference.",
		"author title booktitle year",
		"editor pages volume number series address month organization publisher note crossref key")
	return []*Type{
		newType("article", "A paper in a journal or magazine.",
			"author title journal year", "volume number pages month note crossref key"),
		newType("book", "A whole book that has a publisher.",
			"author|editor title publisher year", "volume number series address edition month note crossref key"),
		inproceedings,
		newType("incollection", "A contribution to a book, with a title and authors of its own.",
			"author title booktitle publisher year",
			"editor pages volume number series type chapter address edition month note crossref key"),
		newType("inbook", "A chapter or some pages of a book; the title is the book's.",
			"author|editor title chapter|pages publisher year",
			"volume number series type address edition month note crossref key"),
		newType("misc", "Anything that no other type fits, such as a web page or a program.",
			"", "author title howpublished month year note key"),
		newType("phdthesis", "A doctoral dissertation.",
			"author title school year", "type address month note key"),
		newType("mastersthesis", "A thesis for a master's degree; the type field names another degree.",
			"author title school year", "type address month note key"),
		newType("techreport", "A report that an institution issues, often in a numbered series.",
			"author title institution year", "number type address month note key"),
		newType("proceedings", "The whole proceedings of a conference.",
			"title year", "editor booktitle volume number series address month organization publisher note key"),
		newType("manual", "The documentation of a program or product.",
			"title", "author organization address edition month year note key"),
		newType("unpublished", "A manuscript that has not been published; the note says what it is.",
			"author title note", "month year key"),
		newType("booklet", "A printed work with no publisher or institution behind it.",
			"title", "author howpublished address month year note key"),
		aliasType("conference", "An old name for @inproceedings.", inproceedings),
	}
}

var standardFields = []*Field{
	{Name: "author", Kind: Names, Doc: "Who wrote the work: names joined by \"and\", each as \"Last, First\" or \"First Last\"."},
	{Name: "title", Doc: "The title of the work. Many styles lower its case, except inside braces."},
	{Name: "journal", Doc: "The journal or magazine that the article is in."},
	{Name: "booktitle", Doc: "The title of the book or proceedings that the work is part of."},
	{Name: "year", Doc: "The year of publication, in four digits."},
	{Name: "month", Doc: "The month of publication, as one of the macros jan to dec, without braces or quotes."},
	{Name: "editor", Kind: Names, Doc: "Who edited the book or proceedings: names joined by \"and\"."},
	{Name: "publisher", Kind: List, Doc: "The publishing house."},
	{Name: "volume", Doc: "The volume of a journal, or of a book in several volumes."},
	{Name: "number", Doc: "The issue of a journal, or the number of a report or of a book in its series."},
	{Name: "pages", Kind: Pages, Doc: "Page numbers or ranges, such as 11--19 or 4,7--9."},
	{Name: "series", Doc: "The series or set that the book belongs to."},
	{Name: "address", Kind: List, Doc: "The city of the publisher or institution, or where the conference took place."},
	{Name: "edition", Doc: "The edition as an ordinal with a capital, such as \"Second\"."},
	{Name: "chapter", Doc: "The number of the chapter, or of whichever division the type field names."},
	{Name: "institution", Kind: List, Doc: "The institution that issued the report."},
	{Name: "school", Kind: List, Doc: "The university at which the thesis was written."},
	{Name: "organization", Kind: List, Doc: "The body behind a conference or a manual."},
	{Name: "howpublished", Doc: "How an unusual work was made available."},
	{Name: "type", Doc: "Words that replace the style's own for the kind of report, thesis or chapter."},
	{Name: "note", Doc: "Any further text, printed at the end of the reference."},
	{Name: "crossref", Kind: Key, Doc: "The key of a later entry that supplies the fields this one lacks."},
	{Name: "key", Kind: Data, Doc: "Stands in for the names in sorting and labels when the entry has none. It is not the citation key."},
	{Name: "annote", Doc: "A comment on the work, which only styles for annotated bibliographies print."},
}

// Customary returns the fields that neither dialect defines but that reference
// managers, online libraries and well-known styles use. It has no types.
func Customary() *Schema { return customary }

var customary = newSchema("common usage", nil, []*Field{
	{Name: "acmid", Kind: Verbatim, Doc: "The work's number in the ACM Digital Library."},
	{Name: "adsurl", Kind: Verbatim, Doc: "The address of the record in NASA's Astrophysics Data System."},
	{Name: "affiliation", Doc: "Where the authors work."},
	{Name: "articleno", Doc: "The number of an article in a journal that does not number its pages through."},
	{Name: "assignee", Kind: Names, Doc: "Who owns the patent."},
	{Name: "bibdate", Kind: Data, Doc: "When the entry was last changed."},
	{Name: "bibsource", Kind: Verbatim, Doc: "The database that the entry was taken from."},
	{Name: "biburl", Kind: Verbatim, Doc: "The address that the entry was taken from."},
	{Name: "coden", Kind: Data, Doc: "The six-character CODEN of the journal."},
	{Name: "collaboration", Doc: "The research collaboration that the authors speak for."},
	{Name: "comment", Kind: Data, Doc: "A private remark."},
	{Name: "comments", Kind: Data, Doc: "Private remarks."},
	{Name: "contents", Kind: Data, Doc: "The table of contents."},
	{Name: "copyright", Doc: "The copyright notice or licence."},
	{Name: "day", Doc: "The day of the month of publication."},
	{Name: "ee", Kind: Verbatim, Doc: "The address of the electronic edition, in DBLP's records."},
	{Name: "fjournal", Doc: "The journal's name in full, where the journal field abbreviates it."},
	{Name: "groups", Kind: Data, Doc: "The JabRef groups that the entry is in."},
	{Name: "issn-l", Kind: Data, Doc: "The ISSN that links the printed and electronic editions."},
	{Name: "keyword", Kind: Data, Doc: "Subject terms."},
	{Name: "lastchecked", Doc: "When the address in the url field was last visited."},
	{Name: "lccn", Kind: Data, Doc: "The work's number at the Library of Congress."},
	{Name: "mrclass", Kind: Data, Doc: "The Mathematics Subject Classification."},
	{Name: "mrnumber", Kind: Data, Doc: "The work's number in Mathematical Reviews."},
	{Name: "notes", Kind: Data, Doc: "Private remarks, which unlike note are not printed."},
	{Name: "numpages", Doc: "How many pages the work has."},
	{Name: "owner", Kind: Data, Doc: "Who added the entry, in JabRef."},
	{Name: "pmcid", Kind: Verbatim, Doc: "The work's identifier in PubMed Central."},
	{Name: "pmid", Kind: Verbatim, Doc: "The work's identifier in PubMed."},
	{Name: "price", Doc: "What the book costs."},
	{Name: "remark", Kind: Data, Doc: "A private remark."},
	{Name: "review", Kind: Data, Doc: "A private review of the work."},
	{Name: "rights", Doc: "The copyright notice or licence."},
	{Name: "timestamp", Kind: Data, Doc: "When the entry was added or last changed."},
})

// IsStandardMacro reports whether the standard styles define a journal's name under this word.
func IsStandardMacro(word string) bool { return slices.Contains(journalMacros, strings.ToLower(word)) }

var journalMacros = strings.Fields(`acmcs acta cacm ibmjrd ibmsj ieeese ieeetc ieeetcad ipl jacm
	jcss scp sicomp tocs tods tog toms toois toplas tcs`)
