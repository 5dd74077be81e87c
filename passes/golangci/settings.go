package golangci

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/golangci/plugin-module-register/register"
)

// configure sets one flag for each setting, and for each element of a list.
func configure(fs *flag.FlagSet, settings any) error {
	values, err := register.DecodeSettings[map[string]any](settings)
	if err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if fs.Lookup(name) == nil {
			var known []string
			fs.VisitAll(func(f *flag.Flag) { known = append(known, f.Name) })
			return fmt.Errorf("unknown setting %q; the settings are %s", name, strings.Join(known, ", "))
		}
		list, ok := values[name].([]any)
		if !ok {
			list = []any{values[name]}
		} else if name != "noreturn" && name != "exclude" {
			return fmt.Errorf("setting %s takes one value, not a list", name)
		}
		for _, v := range list {
			if v == nil {
				continue // a key with nothing after it
			}
			if err := fs.Set(name, fmt.Sprint(v)); err != nil {
				return fmt.Errorf("invalid value %q for setting %s: %w", fmt.Sprint(v), name, err)
			}
		}
	}
	return nil
}
