package markdown

import "testing"

func TestUsersTextStaysText(t *testing.T) {
	for _, test := range [][2]string{
		{Escape("![a](b) <i> *c* $d$"), `!\[a\](b) \<i\> \*c\* \$d\$`},
		{Escape("# a\n12. b - c."), "\\# a\n12\\. b - c."},
		{Code("a\nb"), "`a b`"},
		{Code("``a''"), "``` ``a'' ```"},
		{Block("bst", "```"), "````bst\n```\n````"},
		{Strip("**a** " + Escape(`\x_`) + " " + Code(`\y**`) + "\n" + Block("bst", `\z`)), "a \\x_ `\\y**`\n\\z"},
	} {
		if test[0] != test[1] {
			t.Errorf("got %q, want %q", test[0], test[1])
		}
	}
}
