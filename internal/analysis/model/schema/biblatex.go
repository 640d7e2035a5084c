package schema

import (
	"slices"
	"sync"
)

// Biblatex returns the default data model of biblatex.
//
// A field is required where biber's data model demands it, except that an
// editor or a book's translator stands in for an author, a periodical or a part
// of a book needs no editor, and the date of a visit will do for a web page:
// biblatex prints all of these well.
func Biblatex() *Schema { return biblatex() }

var biblatex = sync.OnceValue(func() *Schema {
	s := newSchema("biblatex", biblatexTypes(), biblatexFields())
	s.biblatex = true
	return s
})

// Lists of optional fields that many types share.
const (
	everyType = " subtitle titleaddon language note addendum pubstate doi eprint eprinttype eprintclass" +
		" url urldate keywords langid shorttitle"
	contributors = " editor translator annotator commentator introduction foreword afterword" +
		" editortype editora editorb editorc origlanguage"
	inVolumes = " maintitle mainsubtitle maintitleaddon part volumes"
	printed   = "publisher location edition volume series number isbn "
	wholeBook = printed + "pagetotal chapter pages eid" + everyType + contributors + inVolumes + " crossref"
	bookSet   = printed + "volumes pagetotal" + everyType + contributors
	bookPart  = "editor pages " + printed + "chapter eid booksubtitle booktitleaddon" +
		everyType + contributors + inVolumes + " crossref"
	event      = " eventtitle eventdate venue eventtitleaddon organization"
	miscFields = "author editor date howpublished type version organization location" + everyType
)

func biblatexTypes() []*Type {
	const (
		part   = "author|editor title booktitle date|year"
		edited = "editor|author title date|year"
		issued = "author title type institution date|year"
	)
	inproceedings := newType("inproceedings", "A paper in the proceedings of a conference.",
		"author title booktitle date|year", "editor pages publisher location volume series number isbn"+event+
			" chapter eid booksubtitle booktitleaddon"+everyType+inVolumes+" crossref")
	online := newType("online", "A web page or another resource that exists only online.",
		"title url|doi|eprint date|year|urldate", "author editor urldate organization version"+everyType)
	thesis := newType("thesis", "A thesis of any degree; the type field says which.",
		issued, "location pagetotal chapter pages eid"+everyType)
	report := newType("report", "A report or white paper that an institution issues.",
		issued, "number location version isrn pagetotal chapter pages eid"+everyType)
	types := []*Type{
		newType("article", "A paper in a journal, magazine or newspaper.",
			"author title journaltitle date|year",
			"volume number pages eid issue series issn journalsubtitle journaltitleaddon issuetitle issuesubtitle issuetitleaddon version"+
				everyType+" editor translator annotator commentator origlanguage crossref"),
		newType("book", "A book in one volume, whose authors answer for all of it.", "author|editor|translator title date|year", wholeBook),
		inproceedings,
		newType("incollection", "A contribution to a collection, with its own title and authors.", part, bookPart),
		newType("inbook", "A part of a book that has a title of its own.", part, "bookauthor "+bookPart),
		online, thesis, report,
		newType("misc", "Anything that no other type fits.", "title date|year", miscFields),
		newType("software", "A computer program.", "title", miscFields),
		newType("dataset", "A set of data.", "title",
			"author editor date version publisher organization location edition type series number"+everyType),
		newType("collection", "An edited book of contributions by several authors.", edited, wholeBook),
		newType("proceedings", "The proceedings of a conference, in one volume.", "title date|year",
			"editor publisher location volume series number isbn"+event+" pagetotal chapter pages eid"+everyType+inVolumes+" crossref"),
		newType("manual", "Technical or other documentation.", "title date|year",
			"author editor organization version edition type publisher location series number isbn pagetotal chapter pages eid"+everyType),
		newType("unpublished", "A manuscript or talk that has not been published.", "author title date|year",
			"howpublished type location eventtitle eventdate venue eventtitleaddon"+everyType),
		newType("patent", "A patent or an application for one.", "author title number date|year",
			"holder type location version"+everyType),
		newType("booklet", "A book-like work with no publisher or institution behind it.", "author|editor title date|year",
			"howpublished type location pagetotal chapter pages eid"+everyType),
		newType("periodical", "A whole issue of a journal, such as a special issue.", "title date|year",
			"editor issuetitle issuesubtitle issuetitleaddon volume number issue series issn"+everyType),
		newType("reference", "A dictionary or encyclopedia in one volume.", edited, wholeBook),
		newType("inreference", "An article in a dictionary or encyclopedia.", "title booktitle date|year", "author "+bookPart),
		newType("bookinbook", "A work first published as a book, reprinted inside another.", part, "bookauthor "+bookPart),
		newType("mvbook", "A book in several volumes.", "author|editor|translator title date|year", bookSet),
		newType("mvcollection", "A collection in several volumes.", edited, bookSet),
		newType("mvproceedings", "Proceedings in several volumes.", "title",
			"editor date publisher location volumes series number isbn"+event+" pagetotal"+everyType),
		newType("mvreference", "A dictionary or encyclopedia in several volumes.", "editor|author title", "date "+bookSet),
		newType("suppbook", "A preface, afterword or like addition to a book.", part, "bookauthor "+bookPart),
		newType("suppcollection", "A preface, afterword or like addition to a collection.", part, bookPart),
		newType("suppperiodical", "A column, letter or obituary in a periodical.", "date|year",
			"author title journaltitle volume number pages"+everyType+" crossref"),
		newType("set", "Several entries that are cited and listed as one.", "entryset", ""),
		newType("xdata", "Fields for other entries to take through their xdata field; it cannot be cited.", "", ""),
		aliasType("conference", "Another name for @inproceedings.", inproceedings),
		aliasType("electronic", "Another name for @online.", online),
		aliasType("www", "Another name for @online.", online),
		typedAlias("phdthesis", "A @thesis whose type is a doctoral dissertation unless given.", thesis),
		typedAlias("mastersthesis", "A @thesis whose type is a master's thesis unless given.", thesis),
		typedAlias("techreport", "A @report whose type is a technical report unless given.", report),
	}
	for _, row := range nonStandardTypes {
		types = append(types, newType(row[0], row[1]+printedAsMisc, "", "title "+miscFields))
	}
	for _, letter := range "abcdef" {
		types = append(types, newType("custom"+string(letter), "A spare type for a style to define.", "", "title "+miscFields))
	}
	return types
}

// typedAlias returns an alias for which biber fills in the type field.
func typedAlias(name, doc string, target *Type) *Type {
	t := aliasType(name, doc, target)
	t.Required = slices.DeleteFunc(slices.Clone(t.Required), func(r Requirement) bool { return r[0] == "type" })
	t.Optional = append([]string{"type"}, t.Optional...)
	return t
}

const printedAsMisc = " The standard styles print it as @misc."

// nonStandardTypes are in the data model, but only some styles give them a layout.
var nonStandardTypes = [][2]string{
	{"artwork", "A painting, sculpture or other work of visual art."},
	{"audio", "A sound recording."},
	{"bibnote", "A note set among the references."},
	{"commentary", "A legal commentary."},
	{"image", "A picture or photograph."},
	{"jurisdiction", "A court's decision."},
	{"legal", "A treaty or another legal document."},
	{"legislation", "A law or a bill."},
	{"letter", "A letter or an email."},
	{"movie", "A film."},
	{"music", "A recording of music."},
	{"performance", "A concert, play or other live event."},
	{"review", "A review of another work."},
	{"standard", "A standard that a standards body issues."},
	{"video", "A video recording."},
}
