package interp

import (
	"path"
	"strings"
)

// DescribePanic adds to a panic's message the place in absvet that raised it.
// It leaves out addresses and directories, so that the text is the same on every run.
func DescribePanic(message string, stack []byte) string {
	_, below, _ := strings.Cut(string(stack), "\npanic(")
	for line := range strings.Lines(below) {
		if place, _, _ := strings.Cut(strings.TrimSpace(line), " +0x"); line[0] == '\t' && !strings.Contains(place, "runtime/") {
			return message + " at " + path.Base(place)
		}
	}
	return message
}
