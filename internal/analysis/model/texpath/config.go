package texpath

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"bibls/internal/analysis/model/source"
)

// A config holds the variables of the installation's texmf.cnf files, not yet
// expanded. Reading them takes a fraction of the time that kpsewhich needs to start.
type config map[string]string

// Where TeX Live looks for texmf.cnf, from the folder of its programs, and where the systems that package it do.
const (
	configPath = "{$SELFAUTOLOC,$SELFAUTODIR}{,{/share,}/{texmf-local,texmf-dist,texmf}/web2c};" +
		"$SELFAUTOGRANDPARENT/texmf-local/web2c;$SELFAUTOPARENT{,{/share,}/{texmf-local,texmf-dist,texmf}/web2c}"
	systemConfigPath = "/etc/{texmf,texlive}/web2c;/usr/{local/share/texmf,share/texmf,share/texlive/texmf-dist,share/texmf-dist}/web2c"
)

// readConfig returns nil if there is no texmf.cnf, as with MiKTeX or without TeX.
func readConfig() config {
	c := config{}
	fallback := ""
	if program, err := exec.LookPath("kpsewhich"); err == nil {
		dir, _ := filepath.EvalSymlinks(program)
		for _, name := range []string{"SELFAUTOLOC", "SELFAUTODIR", "SELFAUTOPARENT", "SELFAUTOGRANDPARENT"} {
			dir = filepath.Dir(dir)
			c[name] = filepath.ToSlash(dir)
		}
		fallback = configPath
		if c["SELFAUTOLOC"] == "/usr/bin" {
			fallback = systemConfigPath
		}
	}
	e := expander{windows: runtime.GOOS == "windows", variable: func(name string) string { return c[name] }}
	var read []source.ID // one file is often linked into several of the folders
	for _, dir := range replaceDefault(e.elements(os.Getenv("TEXMFCNF")), e.expand(fallback)) {
		path := filepath.Join(dir, "texmf.cnf")
		if !isFile(path) || slices.Contains(read, source.Identify(path)) {
			continue
		}
		data, _ := os.ReadFile(path) // one that cannot be read sets nothing
		c.parse(string(data))
		read = append(read, source.Identify(path))
	}
	if read == nil {
		return nil
	}
	return c
}

// parse adds the lines "NAME = value" and "NAME.program = value". The first value of a name counts.
func (c config) parse(text string) {
	continued := ""
	for line := range strings.Lines(text) {
		if continued == "" && (line[0] == '%' || line[0] == '\n') { // most lines
			continue
		}
		line = continued + strings.TrimRight(line, " \t\r\n")
		if start, goesOn := strings.CutSuffix(line, `\`); goesOn {
			continued = start
			continue
		}
		continued = ""
		line = withoutComment(line)
		end := strings.IndexAny(line, " \t=")
		if end <= 0 {
			continue
		}
		if _, known := c[line[:end]]; !known {
			c[line[:end]] = strings.TrimLeft(line[end:], " \t=")
		}
	}
}

// withoutComment trims a line. A comment starts with % or #, at the start or after a blank.
func withoutComment(line string) string {
	for i := range len(line) {
		if (line[i] == '%' || line[i] == '#') && (i == 0 || line[i-1] == ' ' || line[i-1] == '\t') {
			return strings.TrimSpace(line[:i])
		}
	}
	return strings.TrimSpace(line)
}
