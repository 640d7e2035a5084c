package latex

import (
	"slices"
	"strings"

	"bibls/internal/syntax/tex"
)

func init() {
	command("AddToHook", defines, func(r *reader, _ token) {
		name := r.text()
		r.optional()
		r.addToHook(name, r.argument())
	})
}

// A hook is code that runs at the start or the end of the document. Hooks are
// kept as facts, not in a macro, so that a package's recording does not depend on those of others.
type hook struct {
	code       []token
	loading    *loading
	recordings recordings
}

// The hooks that are followed, in the order in which they run.
var (
	beginHooks = []string{"begindocument/before", "env/document/begin", "begindocument", "begindocument/end"}
	endHook    = "enddocument"
)

func (r *reader) addToHook(name string, code []token) {
	isAtBegin := slices.Contains(beginHooks, name)
	switch {
	case isAtBegin && r.phase == body:
		r.push(code...)
	case isAtBegin || name == endHook:
		h := &hook{code: code}
		if r.loading != nil {
			h.loading = &loading{name: r.loading.name, file: r.loading.file, isClass: r.loading.isClass}
		}
		r.record(fact{kind: hookFact, text: name, hook: h})
	case r.origin.owner >= project && (strings.HasPrefix(name, "package/") || strings.HasPrefix(name, "class/")):
		r.possibly(code)
	}
}

// runHooks runs the code of a hook, and also what that adds to it.
func (r *reader) runHooks(name string) {
	outer, budget := r.frame, r.budget
	for i := 0; i < len(r.facts) && r.total >= 0; i++ {
		f := r.facts[i]
		if f.kind != hookFact || f.text != name {
			continue
		}
		r.frame = frame{origin: f.origin, site: f.site, loading: f.hook.loading}
		r.groupFloor, r.conditionFloor = len(r.groups), len(r.conditions)
		var undecided *fork
		if f.uncertain {
			undecided = r.fork()
		}
		r.recorded(&f.hook.recordings, f.origin.owner, func() {
			r.beginCode()
			r.run(f.hook.code)
			r.closeGroups(r.groupFloor)
		})
		if undecided != nil {
			r.join(undecided)
		}
	}
	r.frame, r.budget = outer, budget
}

// beginDocument runs what is left for the end of the preamble.
func (r *reader) beginDocument() {
	r.phase = preamble
	r.irregular++
	// Older classes add to \document itself.
	if own := r.named("document"); own != nil && own.macro != nil {
		r.record(fact{kind: hookFact, text: beginHooks[0], hook: &hook{code: r.body(own.macro), loading: &loading{isClass: true}}})
	}
	r.runHooks(beginHooks[0])
	r.runHooks(beginHooks[1])
	r.isAuxOpen = true
	r.natbibStyle = r.named("bibstyle")
	r.runHooks(beginHooks[2])
	r.runHooks(beginHooks[3])
	r.harmless = r.harmlessCharacters()
	r.phase = body
}

// endDocument runs the hooks that are still due after the main file.
func (r *reader) endDocument() {
	r.closeGroups(0)
	if r.phase == preamble {
		r.beginDocument()
	}
	r.phase = body
	r.runHooks(endHook)
}

// harmlessCharacters returns those special characters that have lost their category.
func (r *reader) harmlessCharacters() string {
	var changed []byte
	for _, char := range []byte("_^&#") {
		if r.categoriesInForce()[char] != tex.PackageCategories[char] {
			changed = append(changed, char)
		}
	}
	return string(changed)
}
