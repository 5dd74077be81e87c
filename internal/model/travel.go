package model

import (
	"slices"
	"strings"
)

// Travels reports whether the executor runs the code of a package when another calls it.
// That is pointless where the code is the runtime's, works through unsafe, assembly or
// the kernel, or takes longer than a run may. A call of it meets a model or a stand-in.
func Travels(path string) bool {
	within := func(root string) bool { return path == root || strings.HasPrefix(path, root+"/") }
	return slices.ContainsFunc(travellers, within) || !slices.ContainsFunc(residents, within)
}

var (
	residents = []string{
		"crypto", "internal", "os/exec", "os/signal", "os/user", "plugin", "reflect", "regexp", "runtime", "syscall", "testing", "weak",
		"vendor/golang.org/x/crypto", "vendor/golang.org/x/sys", "vendor/golang.org/x/text", "golang.org/x/sys",
	}
	// travellers are the exceptions among the residents.
	travellers = []string{
		"crypto/subtle", "crypto/internal/constanttime", "crypto/internal/fips140/subtle",
		"internal/byteorder", "internal/filepathlite", "internal/itoa", "internal/oserror", "internal/saferio",
		"internal/singleflight", "internal/strconv", "internal/stringslite", "regexp/syntax",
	}
)
