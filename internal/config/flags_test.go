package config

import (
	"flag"
	"io"
	"reflect"
	"strings"
	"testing"

	"github.com/absvet/absvet/internal/verdict"
)

func parse(args string) (Options, error) {
	o := Default()
	fs := flag.NewFlagSet("", flag.ContinueOnError)
	fs.SetOutput(io.Discard)
	o.Register(fs)
	err := fs.Parse(strings.Fields(args))
	return o, err
}

func TestFlags(t *testing.T) {
	for args, change := range map[string]func(*Options){
		"":                           func(*Options) {},
		"-report=sure":               func(o *Options) { o.Report = verdict.Sure },
		"-report=unproven":           func(o *Options) { o.Report = verdict.Unproven },
		"-k=0":                       func(o *Options) { o.K, o.Context = 0, CallString },
		"-k=3 -context=selective":    func(o *Options) { o.K, o.Context = 3, Selective },
		"-context=selective -k=3":    func(o *Options) { o.K, o.Context = 3, Selective },
		"-domain=sign -fields=based": func(o *Options) { o.Domain, o.Fields = Sign, "based" },
		"-tests -generated":          func(o *Options) { o.Tests, o.Generated = true, true },
		"-noreturn=a.F,(*x.y/b.T).M -noreturn=c.G": func(o *Options) { o.NoReturn = []string{"a.F", "(*x.y/b.T).M", "c.G"} },
	} {
		want := Default()
		change(&want)
		if got, err := parse(args); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q gives %+v, %v; want %+v", args, got, err, want)
		}
	}
}

func TestBadValuesListTheGoodOnes(t *testing.T) {
	for args, want := range map[string]string{
		"-report=proved":            "sure, likely, possible or unproven",
		"-context=":                 "callstring, functional or selective",
		"-pointsto=none":            "andersen or steensgaard",
		"-k=-1":                     "0, 1, 2",
		"-k=deep":                   "0, 1, 2",
		"-noreturn=Die":             "path.Func",
		"-noreturn=example.com/log": "path.Func",
	} {
		if _, err := parse(args); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v; want an error with %q", args, err, want)
		}
	}
}

func TestCeiling(t *testing.T) {
	opts := Default()
	opts.Report = verdict.Unproven
	if got := opts.Ceiling(true); got != verdict.Possible {
		t.Errorf("a generated file that nobody asked for has findings up to %v", got)
	}
	if opts.Generated = true; opts.Ceiling(true) != verdict.Sure || opts.Ceiling(false) != verdict.Sure {
		t.Error("-generated does not lift the ceiling")
	}
}
