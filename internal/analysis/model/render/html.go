package render

import (
	"html"
	"slices"
	"strings"
)

// htmlTags has the opening and closing tag of each mark, in the order of their bits.
var htmlTags = [...][2]string{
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
			writeHTML(&out, run)
		}
		out.WriteString("</p>\n")
	}
	out.WriteString("</div>\n")
	return out.String()
}

func writeHTML(out *strings.Builder, run Run) {
	var closing []string
	if run.Link != "" {
		out.WriteString(`<a href="` + html.EscapeString(run.Link) + `">`)
		closing = append(closing, "</a>")
	}
	for bit, tags := range htmlTags {
		if run.Marks&(1<<bit) != 0 {
			out.WriteString(tags[0])
			closing = append(closing, tags[1])
		}
	}
	out.WriteString(strings.ReplaceAll(html.EscapeString(run.Text), "\n", "<br>"))
	for _, tag := range slices.Backward(closing) {
		out.WriteString(tag)
	}
}
