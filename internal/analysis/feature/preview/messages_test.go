package preview

import (
	"strings"
	"testing"

	"bibls/internal/analysis/model/job"
)

func TestARefusalStandsOnTheEntryOnlyIfThatIsAtFault(t *testing.T) {
	for _, c := range []struct{ author, code, want string }{
		{"Moss, Ina,", `author #1 "{ll}" format.name$`, "error at refs.bib:a < book < ITERATE"},
		{"Ina Moss", `author "," * #1 "{ll}" format.name$`, "error at tiny.bst:format.name$ < book < ITERATE"},
		{"{Tide Society}", `author #1 #3 substring$ "u" change.case$`, "warning at tiny.bst:change.case$ < book < ITERATE"},
	} {
		f := project(t)
		f.edit("tiny.bst", "ENTRY {author} {} {}\nFUNCTION {book} { "+c.code+" write$ newline$ }\nREAD\nITERATE {call.type$}\n")
		f.edit("main.tex", `\documentclass{article}\begin{document}\cite{a}\bibliographystyle{tiny}\bibliography{refs}\end{document}`)
		f.edit("refs.bib", "@book{a, author = {"+c.author+"}}\n")
		equal(t, strings.Join(summaries(f.run("main.tex", job.Target{}, Options{}).Messages), "\n"), c.want)
	}
}
