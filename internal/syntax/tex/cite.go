package tex

import "strings"

// A CiteForm describes the arguments of a citation command. Stars and notes may stand before each.
type CiteForm struct {
	// Leading is the number of braced arguments before the keys, such as a volume.
	Leading int
	// Multiple is set if all of that repeats, as in \cites(pre)(post){a}[3]{b}.
	Multiple bool
	// MayNameField is set if one of [JurabibFields] may stand before the keys.
	MayNameField bool
}

// JurabibFields tells jurabib's \citefield{field}{key} from biblatex's \citefield{key}{field}.
var JurabibFields = strings.Fields("author shortauthor title shorttitle url year apyear")

// CiteCommands are those of LaTeX and of the usual packages.
var CiteCommands = func() map[string]CiteForm {
	forms := map[string]CiteForm{"citefield": {MayNameField: true}}
	add := func(names string, form CiteForm) {
		for name := range strings.FieldsSeq(names) {
			forms[name] = form
		}
	}
	const (
		latex  = "cite nocite"
		natbib = `citet citep citealt citealp citeauthor citefullauthor citeyear citeyearpar citenum
			Citet Citep Citealt Citealp Citeauthor citetalias citepalias bibentry`
		jurabib = `footcite fullcite footfullcite citetitle footcitetitle citetitleonly footcitetitleonly
			citenotitle footcitenotitle footcitet footcitep footcitealt footcitealp footciteauthor footciteyear`
		biblatex = `Cite parencite Parencite Footcite footcitetext Footcitetext textcite Textcite smartcite Smartcite
			supercite autocite Autocite Citetitle citedate citeurl citename citelist
			notecite Notecite pnotecite Pnotecite fnotecite`
		csquotes = "textcquote blockcquote hybridblockcquote"
		others   = `citeA citeNP citeN citeANP citeyearNP citeauthorNP shortcite shortciteA shortciteNP shortciteN
			shortciteauthor fullciteA fullciteNP fullciteauthor citeasnoun possessivecite citeaffixed
			onlinecite citen citeonline newcite bstctlcite`
	)
	for _, names := range []string{latex, natbib, jurabib, biblatex, csquotes, others} {
		add(names, CiteForm{})
	}
	add(`volcite Volcite pvolcite Pvolcite fvolcite Fvolcite ftvolcite Ftvolcite svolcite Svolcite
		tvolcite Tvolcite avolcite Avolcite
		foreigntextcquote hyphentextcquote foreignblockcquote hyphenblockcquote`, CiteForm{Leading: 1})
	add(`cites Cites parencites Parencites footcites Footcites footcitetexts Footcitetexts smartcites Smartcites
		textcites Textcites supercites autocites Autocites`, CiteForm{Multiple: true})
	add(`volcites Volcites pvolcites Pvolcites fvolcites Fvolcites ftvolcites Ftvolcites svolcites Svolcites
		tvolcites Tvolcites avolcites Avolcites`, CiteForm{Leading: 1, Multiple: true})
	return forms
}()
