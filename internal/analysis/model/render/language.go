package render

import (
	"cmp"
	"slices"
	"strings"
)

// languageCommands returns the commands behind babel's.
func languageCommands() map[string]primitive {
	return map[string]primitive{"@language": (*machine).selectLanguage, "@iflanguage": (*machine).ifLanguage}
}

// selectLanguage holds until the group ends.
func (m *machine) selectLanguage(token) {
	outer := m.language
	m.language = m.name()
	m.atGroupEnd(func() { m.language = outer })
}

// ifLanguage is \iflanguage{name}{yes}{no}. The document may change the language before its list, so no stop rests on the answer.
func (m *machine) ifLanguage(t token) {
	if m.checking {
		m.opaque(t)
		return
	}
	name := m.name()
	m.choose(name == cmp.Or(m.language, "english"))
}

// languages returns those that the document loads with babel, the main one last.
func (s Setting) languages() []string {
	if s.LaTeX == nil || s.LaTeX.Package("babel") == nil {
		return nil
	}
	babel := s.LaTeX.Package("babel")
	var languages []string
	if len(s.LaTeX.Classes) > 0 {
		languages = slices.DeleteFunc(slices.Clone(s.LaTeX.Classes[0].Options), func(option string) bool {
			_, isLanguage := s.LaTeX.Definitions.Lookup("captions" + option)
			return !isLanguage
		})
	}
	for _, option := range babel.Options {
		if !strings.Contains(option, "=") {
			languages = append(languages, option)
		}
	}
	if main, ok := babel.Option("main"); ok {
		languages = append(languages, main)
	}
	return languages
}

// takeLanguages starts in the document's main language. Styles ask for \dateNAME before they select another.
func (m *machine) takeLanguages(setting Setting) {
	for _, language := range setting.languages() {
		m.language = language
		m.define(commandToken("date"+language), &meaning{})
	}
}
