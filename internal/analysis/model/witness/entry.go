package witness

import (
	"hash/maphash"
	"maps"
	"slices"
	"strconv"
	"strings"

	"bibls/internal/vm"
	"bibls/internal/vm/builtin"
)

// An entry is a made-up entry. It does not change once it has been run.
type entry struct {
	kind   string
	fields map[string]string
	parent *entry // that its crossref names
}

func (e *entry) clone() *entry { return &entry{e.kind, maps.Clone(e.fields), e.parent} }

func (e *entry) with(field, value string) *entry {
	c := e.clone()
	c.fields[field] = value
	return c
}

func (e *entry) without(fields ...string) *entry {
	c := e.clone()
	for _, field := range fields {
		delete(c.fields, field)
		if field == builtin.Crossref {
			c.parent = nil
		}
	}
	return c
}

func (e *entry) has(field string) bool {
	_, ok := e.fields[field]
	return ok || field == builtin.Crossref && e.parent != nil
}

func (e *entry) fieldNames() []string {
	names := slices.AppendSeq(make([]string, 0, len(e.fields)), maps.Keys(e.fields))
	slices.Sort(names)
	return names
}

// withValues returns an entry whose fields have the value with an index among those to try, where there is one.
func (e *entry) withValues(index int) *entry {
	c := e.clone()
	for field := range c.fields {
		if values := valuesFor(field); index < len(values) && values[index] != "" {
			c.fields[field] = values[index]
		}
	}
	return c
}

// isEmpty reports whether no field has a value.
func (e *entry) isEmpty() bool {
	for _, value := range e.fields {
		if strings.TrimSpace(value) != "" {
			return false
		}
	}
	return true
}

var hashSeed = maphash.MakeSeed()

// hash is the same for entries that are alike, and zero for none. It adds up those of the fields, which need no order then.
func (e *entry) hash() uint64 {
	if e == nil {
		return 0
	}
	sum := maphash.Comparable(hashSeed, [2]any{e.kind, e.parent != nil})
	for name, value := range e.fields {
		sum += maphash.Comparable(hashSeed, [2]string{name, value})
	}
	return sum
}

// database lays out entries, with each parent after its child, and tells for each
// key whose entry it is.
func database(entries []*entry) (list []vm.Entry, byKey map[string]*entry) {
	byKey = map[string]*entry{}
	add := func(e *entry, key string, fields ...vm.Field) {
		fields = slices.Grow(fields, len(e.fields))
		for _, name := range e.fieldNames() {
			fields = append(fields, vm.Field{Name: name, Value: e.fields[name]})
		}
		list = append(list, vm.Entry{Type: e.kind, Key: key, Fields: fields})
		byKey[key] = e
	}
	for i, e := range entries {
		number := ""
		if i > 0 {
			number = strconv.Itoa(i + 1)
		}
		if e.parent == nil {
			add(e, "witness"+number)
			continue
		}
		add(e, "witness"+number, vm.Field{Name: builtin.Crossref, Value: "parent" + number})
		add(e.parent, "parent"+number)
	}
	return list, byKey
}

func databaseText(entries []*entry) string {
	list, _ := database(entries)
	texts := make([]string, len(list))
	for i, e := range list {
		texts[i] = "@" + e.Type + "{" + e.Key + ",\n"
		for _, field := range e.Fields {
			texts[i] += "  " + field.Name + " = {" + field.Value + "},\n"
		}
		texts[i] += "}\n"
	}
	return strings.Join(texts, "\n")
}
