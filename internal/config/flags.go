package config

import (
	"errors"
	"flag"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/absvet/absvet/internal/verdict"
)

const maxEffort = 10_000

// Register defines a flag in fs for each setting that a user may change.
// The flags write to o, and refuse bad values with a list of the good ones.
func (o *Options) Register(fs *flag.FlagSet) {
	contextGiven := false // -k implies call strings only without -context, in either order

	var levels []string
	for l := verdict.Sure; l >= verdict.Unproven; l-- {
		levels = append(levels, l.String())
	}
	choice(fs, "report", "the weakest `level` to report", o.Report.String(), levels, func(s string) {
		o.Report = verdict.Sure - verdict.Level(slices.Index(levels, s))
	})
	choice(fs, "context", "the `strategy` that keeps calls apart", o.Context, []string{CallString, Functional, Selective}, func(s string) {
		o.Context, contextGiven = s, true
	})
	choice(fs, "domain", "the numeric `domain`", o.Domain, []string{Sign, Const, Interval, Zone}, func(s string) {
		o.Domain = s
	})
	o.RegisterPointsTo(fs, "pointsto")
	fs.Func("k", fmt.Sprintf("call-string `depth`; alone it implies -context=callstring (default %d)", o.K), func(s string) error {
		k, err := strconv.Atoi(s)
		if err != nil || k < 0 {
			return errors.New("want a whole number: 0, 1, 2 and so on")
		}
		o.K = k
		if !contextGiven {
			o.Context = CallString
		}
		return nil
	})
	fs.Func("effort", fmt.Sprintf("the `scale` of the search for failing inputs: 0 is none, 20 a nightly run (default %d)", o.Effort), func(s string) error {
		effort, err := strconv.Atoi(s)
		if err != nil || effort < 0 || effort > maxEffort {
			return fmt.Errorf("want a whole number from 0 to %d", maxEffort)
		}
		o.Effort = effort
		return nil
	})
	fs.BoolVar(&o.Suspicions, "suspicions", o.Suspicions, "count a strong suspicion as likely even if no run confirms it")
	fs.BoolVar(&o.Tests, "tests", o.Tests, "report in test files as anywhere else, not only what is sure")
	fs.BoolVar(&o.Generated, "generated", o.Generated, "report in generated files too")
	fs.Func("noreturn", "comma-separated `functions` and interface methods that never return", o.addNoReturn)
	fs.Func("exclude", "comma-separated `globs` of files and folders in which nothing is reported", o.Exclude.add)
}

// Args returns the flags that give o, but for -report, in one spelling and order.
func (o *Options) Args() []string {
	var args []string
	add := func(name, value, usual string) {
		if value != usual {
			args = append(args, "-"+name+"="+value)
		}
	}
	list := func(items []string) string {
		return strings.Join(slices.Compact(slices.Sorted(slices.Values(items))), ",")
	}
	d := Default()
	add("context", o.Context, d.Context)
	add("k", strconv.Itoa(o.K), strconv.Itoa(d.K))
	add("domain", o.Domain, d.Domain)
	add("effort", strconv.Itoa(o.Effort), strconv.Itoa(d.Effort))
	add("pointsto", o.PointsTo, d.PointsTo)
	add("fields", o.Fields, d.Fields)
	add("suspicions", strconv.FormatBool(o.Suspicions), "false")
	add("tests", strconv.FormatBool(o.Tests), "false")
	add("generated", strconv.FormatBool(o.Generated), "false")
	add("noreturn", list(o.NoReturn), "")
	add("exclude", list(o.Exclude), "")
	return args
}

// RegisterPointsTo defines -fields, and under the given name the flag that sets
// PointsTo. That one also takes the words in more.
func (o *Options) RegisterPointsTo(fs *flag.FlagSet, name string, more ...string) {
	choice(fs, name, "the points-to `analysis`", o.PointsTo, append([]string{"andersen", "steensgaard"}, more...), func(s string) {
		o.PointsTo = s
	})
	choice(fs, "fields", "the `model` of struct fields", o.Fields, []string{"sensitive", "insensitive", "based"}, func(s string) {
		o.Fields = s
	})
}

// choice defines a flag that takes one of a few words.
func choice(fs *flag.FlagSet, name, usage, initial string, values []string, set func(string)) {
	last := len(values) - 1
	list := strings.Join(values[:last], ", ") + " or " + values[last]
	fs.Func(name, fmt.Sprintf("%s: %s (default %s)", usage, list, initial), func(s string) error {
		if !slices.Contains(values, s) {
			return errors.New("want " + list)
		}
		set(s)
		return nil
	})
}

func (o *Options) addNoReturn(list string) error {
	for name := range strings.SplitSeq(list, ",") {
		name = strings.TrimSpace(name)
		if name == "" {
			continue
		}
		dot := strings.LastIndexByte(name, '.')
		if dot <= 0 || dot == len(name)-1 || strings.ContainsAny(name, " \t") || strings.Contains(name[dot:], "/") {
			return fmt.Errorf("%q is no function: want path.Func, path.Type.Method or (*path.Type).Method", name)
		}
		o.NoReturn = append(o.NoReturn, name)
	}
	return nil
}
