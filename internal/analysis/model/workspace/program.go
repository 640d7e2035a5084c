package workspace

import (
	"bibls/internal/analysis/model/source"
	"bibls/internal/vm"
)

// Program returns the style compiled, which happens once for each version of its file.
func (st *Style) Program() *vm.Program {
	return source.Derived(st.File, func() *vm.Program { return vm.Compile(st.File.Name(), st.File.Text.String()) })
}
