package vm

func fuse(p *Program) {
	for i := range p.code {
		p.code[i].op = p.code[i].plain
	}
}
