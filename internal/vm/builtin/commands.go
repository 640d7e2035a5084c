package builtin

import "strings"

// A Command describes one of the ten top-level commands of a style.
type Command struct {
	// Name is in upper case, as styles write it. BibTeX ignores its case.
	Name string
	// Arguments names what each of the command's brace groups holds.
	Arguments []string
}

// Commands lists the commands in the order in which a style tends to use them.
var Commands = []Command{
	{Name: "ENTRY", Arguments: []string{"fields", "integers", "strings"}},
	{Name: "INTEGERS", Arguments: []string{"names"}},
	{Name: "STRINGS", Arguments: []string{"names"}},
	{Name: "MACRO", Arguments: []string{"name", `"text"`}},
	{Name: "FUNCTION", Arguments: []string{"name", "body"}},
	{Name: "READ"},
	{Name: "EXECUTE", Arguments: []string{"function"}},
	{Name: "ITERATE", Arguments: []string{"function"}},
	{Name: "SORT"},
	{Name: "REVERSE", Arguments: []string{"function"}},
}

// LookupCommand returns the command with the given name in any case, or nil.
func LookupCommand(name string) *Command {
	for i := range Commands {
		if strings.EqualFold(Commands[i].Name, name) {
			return &Commands[i]
		}
	}
	return nil
}

// Usage returns the command with its arguments, such as "EXECUTE {function}".
func (c *Command) Usage() string {
	usage := c.Name
	for _, argument := range c.Arguments {
		usage += " {" + argument + "}"
	}
	return usage
}
