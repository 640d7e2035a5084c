package render

import (
	"html"
	"slices"
	"strings"
)

// htmlTags has the opening and closing tag of each mark, in the order of their bits.
var htmlTags = [][2]string{
	{"<i>", "</i>"}, {"<b>", "</b>"}, {`<span style="font-variant: small-caps">`, "</span>"},
	{"<code>", "</code>"}, {"<u>", "</u>"}, {"<sup>", "</sup>"}, {"<sub>", "</sub>"},
}

// HTML returns the list as a fragment of a page: a div of class "bibliography"
// with a paragraph for each entry.
func (l List) HTML() string {
	if l.Raw {
		return "<pre>" + html.EscapeString(l.Entries[0].Text()) + "</pre>\n"
	}
	var out strings.Builder
	out.WriteString("<div class=\"bibliography\">\n")
	for _, entry := range l.Entries {
		out.WriteString(`<p class="entry" data-key="` + html.EscapeString(entry.Key) + `">`)
		if entry.Label != "" {
			out.WriteString(`<span class="label">[` + html.EscapeString(entry.Label) + "]</span> ")
		}
		for run := range merged(entry.Runs, ^Marks(0), true) {
			out.WriteString(runHTML(run))
		}
		out.WriteString("</p>\n")
	}
	out.WriteString("</div>\n")
	return out.String()
}

func runHTML(run Run) string {
	text := strings.ReplaceAll(html.EscapeString(run.Text), "\n", "<br>")
	for bit, tags := range slices.Backward(htmlTags) {
		if run.Marks&(1<<bit) != 0 {
			text = tags[0] + text + tags[1]
		}
	}
	if run.Link != "" {
		text = `<a href="` + html.EscapeString(run.Link) + `">` + text + "</a>"
	}
	return text
}
