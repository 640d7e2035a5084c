package engine

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A Call is what the arguments of one of the programs ask for.
type Call struct {
	// Engine lacks the text of the .csf file, and what the environment sets.
	Engine Engine
	Files  []string // the arguments that are no options
	// Request is "help" or "version" if one of those is asked for in place of a job.
	Request      string
	Terse        bool
	MinCrossrefs int
	CSFile       string // the name of the .csf file
	Kanji        string // the value of -kanji, even if it names no encoding
}

// An option is one that some of the programs take.
type option struct {
	name     string
	letter   byte // its short form, or zero
	hasValue bool
	set      func(c *Call, value string) error // nil if the option changes nothing here
}

// ParseArguments reads a program's arguments. Options may stand anywhere and may be
// abbreviated. On an error the call holds what came before it.
func ParseArguments(kind Kind, args []string) (Call, error) {
	p := &argumentParser{Call: Call{Engine: Engine{Kind: kind}, MinCrossrefs: 2}, options: kind.options(), args: args}
	for len(p.args) > 0 && p.Request == "" {
		if err := p.parseNext(); err != nil {
			return p.Call, err
		}
	}
	if p.CSFile != "" && p.Engine.Bits != 0 {
		return p.Call, errors.New("--csfile cannot go with --traditional or --8bit")
	}
	return p.Call, nil
}

type argumentParser struct {
	Call
	options []option
	args    []string // those still to be read
}

func (p *argumentParser) parseNext() error {
	arg := p.args[0]
	p.args = p.args[1:]
	switch {
	case arg == "--":
		p.Files = append(p.Files, p.args...)
		p.args = nil
	case len(arg) < 2 || arg[0] != '-':
		p.Files = append(p.Files, arg)
	case arg[1] != '-' && p.Engine.Kind.IsPort():
		return p.parseLetters(arg[1:])
	default:
		return p.parseName(arg)
	}
	return nil
}

// parseName reads a long option. If it abbreviates several, the first is meant.
func (p *argumentParser) parseName(arg string) error {
	name, value, hasValue := strings.Cut(strings.TrimPrefix(arg[1:], "-"), "=")
	for _, o := range p.options {
		switch {
		case name == "" || !strings.HasPrefix(o.name, name):
		case hasValue && !o.hasValue:
			return fmt.Errorf("option '-%s' doesn't allow an argument", o.name)
		default:
			return p.apply(o, arg, value, hasValue)
		}
	}
	return fmt.Errorf("unrecognized option '%s'", arg)
}

// parseLetters reads short options that share a dash, as in -Wc88591lat.csf.
func (p *argumentParser) parseLetters(letters string) error {
	for i := range len(letters) {
		known := slices.IndexFunc(p.options, func(o option) bool { return o.letter == letters[i] })
		if known < 0 {
			return fmt.Errorf("invalid option -- '%c'", letters[i])
		}
		o, rest := p.options[known], letters[i+1:]
		if err := p.apply(o, "-"+letters[i:i+1], rest, rest != ""); err != nil || o.hasValue {
			return err
		}
	}
	return nil
}

// apply sets an option. If it needs a value and has none, that is the next argument.
func (p *argumentParser) apply(o option, written, value string, hasValue bool) error {
	if o.hasValue && !hasValue {
		if len(p.args) == 0 {
			return fmt.Errorf("option '%s' requires an argument", written)
		}
		value, p.args = p.args[0], p.args[1:]
	}
	if o.set == nil {
		return nil
	}
	return o.set(&p.Call, value)
}

// options returns the options of a program.
func (k Kind) options() []option {
	options := []option{
		{"help", '?', false, always(func(c *Call, _ string) { c.Request = "help" })},
		{"version", 'v', false, always(func(c *Call, _ string) { c.Request = "version" })},
	}
	if k.IsPort() {
		options = append(options, option{"min_crossrefs", 'M', true, setMinCrossrefs})
		options = append(options, ignoredOptions...)
	} else {
		terse := always(func(c *Call, _ string) { c.Terse = true })
		options = append(options,
			option{"terse", 0, false, terse}, option{"quiet", 0, false, terse}, // MiKTeX has the second
			option{"min-crossrefs", 0, true, always(func(c *Call, value string) { c.MinCrossrefs = LeadingInteger(value) })})
	}
	kanji := option{"kanji", 0, true, always(func(c *Call, value string) {
		c.Kanji = value
		c.Engine.Kanji, _ = ParseKanji(value)
	})}
	switch k {
	case BibTeX8:
		options = append(options,
			option{"csfile", 'c', true, always(func(c *Call, value string) { c.CSFile = value })},
			option{"traditional", '7', false, setBits(7)}, option{"8bit", '8', false, setBits(8)})
	case BibTeXu:
		options = append(options,
			option{"language", 'l', true, always(func(c *Call, value string) { c.Engine.Language = value })},
			option{"location", 'o', true, always(func(c *Call, value string) { c.Engine.Location = value })})
	case UpBibTeX:
		options = append(options, kanji,
			option{"kanji-internal", 0, true, always(func(c *Call, value string) { c.Engine.InternalEUC = value == "euc" })})
	case PBibTeX:
		options = append(options, kanji)
	}
	return options
}

// ignoredOptions size or report on the tables of BibTeX8 and BibTeXu, which bibls does not have.
var ignoredOptions = []option{
	{"big", 'B', false, nil}, {"huge", 'H', false, nil}, {"wolfgang", 'W', false, nil},
	{"mcites", 0, true, nil}, {"mentints", 0, true, nil}, {"mentstrs", 0, true, nil}, {"mfields", 0, true, nil},
	{"mpool", 0, true, nil}, {"mstrings", 0, true, nil}, {"mwizfuns", 0, true, nil},
	{"debug", 'd', true, nil}, {"statistics", 's', false, nil}, {"trace", 't', false, nil},
}

// always makes the setter of an option for which any value will do.
func always(set func(*Call, string)) func(*Call, string) error {
	return func(c *Call, value string) error {
		set(c, value)
		return nil
	}
}

func setBits(bits int) func(*Call, string) error {
	return func(c *Call, _ string) error {
		if c.Engine.Bits != 0 && c.Engine.Bits != bits {
			return errors.New("can't specify --traditional and --8bit")
		}
		c.Engine.Bits = bits
		return nil
	}
}

func setMinCrossrefs(c *Call, value string) error {
	n, err := strconv.Atoi(value)
	if err != nil || n < 0 {
		return fmt.Errorf("invalid minimum cross references `%s'", value)
	}
	c.MinCrossrefs = n
	return nil
}

// LeadingInteger reads a number as BibTeX reads those of its options: up to the
// first byte that is no digit, and as zero if there is none.
func LeadingInteger(text string) int {
	var n int
	_, _ = fmt.Sscanf(text, "%d", &n) // On failure n stays zero.
	return n
}
