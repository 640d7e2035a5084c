package diag

// TooMany is the rule of the finding that stands for those an editor does not get.
var TooMany = &Rule{
	Code:     "too-many-findings",
	Severity: Information,
	Summary:  "The file has more findings than the editor is sent.",
	Doc: "Editors grow slow under thousands of diagnostics, so the server sends the most severe and those nearest the last edit, " +
		"and says here how many it left out. `bibls check` lists them all. " +
		"This is not a rule that settings can change: it goes away once you have mended the rest, or turned off the rule that fires most.",
}
