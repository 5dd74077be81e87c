package vettool

import (
	"cmp"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/absvet/absvet/internal/config"
)

// checkout returns what tells this copy of a module from others, if go vet's cache key does not.
// With -trimpath the key has no folder, while the findings cached under it name their files in full.
func checkout() string {
	// go vet does not tell its tool of build flags. Its command line can be read on Linux alone.
	commandLine, _ := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", os.Getppid()))
	if !trimsPaths(append(strings.Fields(os.Getenv("GOFLAGS")), strings.Split(string(commandLine), "\x00")...)) {
		return ""
	}
	dir, _ := os.Getwd()
	return cmp.Or(config.ModuleRoot(dir), dir)
}

func trimsPaths(args []string) (on bool) {
	for _, arg := range args {
		if name, value, _ := strings.Cut(arg, "="); name == "-trimpath" || name == "--trimpath" {
			on, _ = strconv.ParseBool(cmp.Or(value, "true"))
		}
	}
	return on
}
