package builtin

// A Doc explains a predefined name. Its prose is Markdown.
type Doc struct {
	// Summary is one sentence that stands alone, as in a completion list.
	Summary string
	Details string
	// Traps are the ways in which the name surprises.
	Traps []string
	// Database is the .bib text that the examples read, all of it cited.
	Database string
	Examples []Example
}

// An Example is a piece of a style with what it does. The tests run each one
// through the interpreter and through BibTeX.
type Example struct {
	// Code is the body of a function, run for each entry if there is a
	// database. It may use the integer n, the string s, the fields author,
	// note and title, and a function book that pushes "a book".
	Code string
	// Style is a whole style, for an example that has no Code and stands alone.
	Style string

	// Leaves is the stack afterwards as literals, with the top on the right.
	Leaves string
	// Writes is the content of the .bbl file.
	Writes string
	// Says is what BibTeX prints, or how it starts if it is an error.
	Says string
}

// Doc returns the explanation of the function.
func (f *Function) Doc() Doc {
	for _, topic := range []map[ID]Doc{operatorDocs, controlDocs, textDocs, entryDocs, outputDocs} {
		if doc, ok := topic[f.ID]; ok {
			return doc
		}
	}
	return Doc{}
}

// Doc returns the explanation of the command.
func (c *Command) Doc() Doc { return commandDocs[c.Name] }

// Doc returns the explanation of the variable or field.
func (v *Variable) Doc() Doc { return variableDocs[v.Name] }
