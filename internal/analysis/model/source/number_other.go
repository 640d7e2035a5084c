//go:build !unix && !windows

package source

// fileNumber returns zeros, so that files are told apart by their paths.
func fileNumber(string) (device, number uint64) { return 0, 0 }
