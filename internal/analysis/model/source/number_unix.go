//go:build unix

package source

import "syscall"

// fileNumber returns what tells a file from all others, or zeros.
func fileNumber(path string) (device, number uint64) {
	var stat syscall.Stat_t
	if syscall.Stat(path, &stat) != nil {
		return 0, 0
	}
	return uint64(stat.Dev), stat.Ino //nolint:unconvert // the type differs between systems
}
