// Package vettool speaks the protocol of go vet -vettool.
//
// The go command runs the tool once for each package, dependencies first, and
// caches what it prints. This package decides what runs on each unit, and
// prints the result in a form that the absvet command can read back, from a
// fresh run or from the cache. Fixes and plain text are left to x/tools' unitchecker.
package vettool

import (
	"log"
	"os"
	"slices"
	"strings"
	"time"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/unitchecker"

	"github.com/absvet/absvet/internal/driver/suite"
)

// Invoked reports whether args are those with which go vet runs its tool.
func Invoked(args []string) bool {
	if len(args) == 0 {
		return false
	}
	last := args[len(args)-1]
	if last == "-flags" || last == "-V=full" {
		return true
	}
	info, err := os.Stat(last)
	return strings.HasSuffix(last, ".cfg") && err == nil && info.Mode().IsRegular()
}

// Main answers one request of go vet, and exits.
func Main(args []string) {
	log.SetFlags(0)
	log.SetPrefix("absvet: ")

	s := suite.New()
	fs := s.Flags
	json := fs.Bool("json", false, "emit JSON output")
	fix := fs.Bool("fix", false, "apply all suggested fixes")
	diff := fs.Bool("diff", false, "with -fix, print the fixes as a unified diff")

	switch args[len(args)-1] {
	case "-flags":
		exit(printFlags(os.Stdout, fs))
	case "-V=full":
		evictInterrupted() // go vet asks this once, before it reads its cache
		exit(printVersion(os.Stdout))
	}
	fs.Usage = func() {} // the error lists the good values
	if fs.Parse(args) != nil {
		os.Exit(2)
	}
	path := fs.Arg(0)
	cfg, err := readConfig(path)
	if err == nil {
		err = CheckToolchain(cfg.GoVersion)
	}
	if err != nil {
		exit(err)
	}
	stamp, factsOnly, err := readRequest(cfg, fs)
	if err != nil {
		exit(err)
	}
	tuneCollector()

	s.Options.Detail = !cfg.VetxOnly && os.Getenv(DetailEnv) != ""
	checks, audit := s.Analyzers()
	analyzers := append(slices.Clip(checks), audit)
	printJSON := *json && !*fix
	if cfg.VetxOnly && (factsOnly || !printJSON || !mayBeRootLater(cfg)) {
		analyzers = []*analysis.Analyzer{s.Env.Summaries}
	} else if leaveReceipt(cfg); printJSON {
		analyzers = []*analysis.Analyzer{printer(cfg, stamp, checks, audit)}
	}
	if printJSON { // go vet gives all units the same flags, so none gets the exports of the other kind
		status := startStatus(os.Getenv(StatusEnv), cfg.ImportPath, time.Second)
		s.Options.Progress = status.searched
		err := runUnit(cfg, analyzers[0], s.Env.Summaries)
		status.stop()
		exit(err)
	}
	failOnError(analyzers, map[*analysis.Analyzer]bool{})

	// unitchecker reads its modes from the command line, and knows none of the other flags.
	os.Args = os.Args[:1]
	for mode, on := range map[string]bool{"-json": *json, "-fix": *fix, "-diff": *diff} {
		if on {
			os.Args = append(os.Args, mode)
		}
	}
	os.Args = append(os.Args, path)
	unitchecker.Main(analyzers...)
}

// failOnError makes an analyzer's error end the process. Otherwise unitchecker
// would drop it on a dependency, and go vet would cache the incomplete facts.
func failOnError(analyzers []*analysis.Analyzer, seen map[*analysis.Analyzer]bool) {
	for _, a := range analyzers {
		if seen[a] {
			continue
		}
		seen[a] = true
		run := a.Run
		a.Run = func(pass *analysis.Pass) (any, error) {
			result, err := run(pass)
			if err != nil {
				log.Fatalf("%s: %v", a.Name, err)
			}
			return result, nil
		}
		failOnError(a.Requires, seen)
	}
}

func exit(err error) {
	if err == errShown {
		os.Exit(1)
	} else if err != nil {
		log.Fatal(err)
	}
	os.Exit(0)
}
