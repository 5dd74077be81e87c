package cli

import (
	"io"
	"os"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/driver/vettool"
)

// dispatch finds the command in args, and returns it with its arguments.
// Flags may stand before the command's name, and a -C there takes effect at once.
func dispatch(args []string) (run runFunc, rest []string, err error) {
	known := newSession(io.Discard, io.Discard).flags
	new(outputFlags).register(known)
	for len(args) > 0 && strings.HasPrefix(args[0], "-") && args[0] != "--" {
		name, value, hasValue := strings.Cut(strings.TrimLeft(args[0], "-"), "=")
		n := 1
		if f := known.Lookup(name); f != nil && !vettool.IsBool(f) && !hasValue && len(args) > 1 {
			n, value, hasValue = 2, args[1], true
		}
		switch {
		case (name == "version" || name == "V") && !hasValue:
			return runVersion, nil, nil
		case name == "C" && hasValue:
			if err := os.Chdir(value); err != nil {
				return nil, nil, err
			}
		default:
			rest = append(rest, args[:n]...)
		}
		args = args[n:]
	}
	for _, c := range commands() {
		if len(args) > 0 && args[0] == c.name {
			return c.run, slices.Concat(rest, args[1:]), nil
		}
	}
	return runPackages, slices.Concat(rest, args), nil
}
