package workspace

import "slices"

// dropOtherKeys takes out the citations that no entry has, and that may mean
// something else: a label, or a reference in a file that is not read.
func (p *Project) dropOtherKeys() {
	isOther := func(c Citation) bool {
		if c.Key == "*" || !c.MayBeLabel && !p.Bibliography.OtherKeys {
			return false
		}
		_, defined := p.Database().Resolve(c.Key)
		return !defined
	}
	if slices.ContainsFunc(p.Citations, isOther) {
		p.Citations = slices.DeleteFunc(slices.Clone(p.Citations), isOther)
	}
}
