package vettool

import (
	"crypto/sha256"
	"encoding/json"
	"flag"
	"fmt"
	"go/version"
	"io"
	"os"
	"runtime"
	"strings"
)

// printFlags tells go vet which flags to pass on.
func printFlags(w io.Writer, fs *flag.FlagSet) error {
	type description struct {
		Name  string
		Bool  bool
		Usage string
	}
	var flags []description
	fs.VisitAll(func(f *flag.Flag) {
		if f.Name != "fix" { // go vet has its own, and passes it when it applies
			flags = append(flags, description{f.Name, IsBool(f), f.Usage})
		}
	})
	return json.NewEncoder(w).Encode(flags)
}

// IsBool reports whether f may be given without a value.
func IsBool(f *flag.Flag) bool {
	b, ok := f.Value.(interface{ IsBoolFlag() bool })
	return ok && b.IsBoolFlag()
}

// printVersion gives go vet the tool's part of the cache key. Unlike
// unitchecker's answer it has no file name, where a space would break it.
func printVersion(w io.Writer) error {
	// The go command exports its version. Failing here gives one message, not one for each package.
	if err := CheckToolchain(os.Getenv("GOVERSION")); err != nil {
		return err
	}
	path, err := os.Executable()
	if err != nil {
		return err
	}
	exe, err := os.Open(path)
	if err != nil {
		return err
	}
	defer exe.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, exe); err != nil {
		return err
	}
	hash.Write([]byte(checkout()))
	_, err = fmt.Fprintf(w, "absvet version devel buildID=%x\n", hash.Sum(nil))
	return err
}

// CheckToolchain refuses a Go whose language the built-in type checker does not know.
func CheckToolchain(inUse string) error {
	lang := func(v string) string {
		v, _, _ = strings.Cut(v, " ") // experiments follow the version
		return version.Lang(v)
	}
	if built := lang(runtime.Version()); built != "" && version.Compare(lang(inUse), built) > 0 {
		return fmt.Errorf("this binary was built with %s and cannot read code for %s; rebuild absvet with %[2]s or later",
			runtime.Version(), inUse)
	}
	return nil
}
