// Package config holds the settings that mean the same under every driver.
package config

import "github.com/absvet/absvet/internal/verdict"

// The values of Options.Context.
const (
	CallString = "callstring"
	Functional = "functional"
	Selective  = "selective"
)

// The values of Options.Domain.
const (
	Sign     = "sign"
	Const    = "const"
	Interval = "interval"
	Zone     = "zone"
)

// Options are the settings of one suite of analyzers.
type Options struct {
	Report     verdict.Level
	Context    string
	K          int
	Domain     string
	Effort     int      // scales the witness search; 0 is none
	PointsTo   string   // "andersen" or "steensgaard"
	Fields     string   // "sensitive", "insensitive" or "based"
	Suspicions bool     // a strong suspicion is likely, even without a witness
	Tests      bool     // report in test files as anywhere else
	Generated  bool     // report in generated files as anywhere else
	NoReturn   []string // "path.Func", "path.Type.Method" or "(*path.Type).Method"; the path may be just the package's name
	Exclude    Globs    // paths in which nothing is reported
	Detail     bool     // record the values known at each operation

	// Progress, if set, is told how far the witness search of a package is. Several goroutines may call it.
	Progress func(percent int)
}

// Default returns the settings that apply when no flag is given.
func Default() Options {
	return Options{
		Report:   verdict.Likely,
		Context:  Selective,
		K:        2,
		Domain:   Zone,
		Effort:   1,
		PointsTo: "andersen",
		Fields:   "sensitive",
	}
}

// InGenerated reports whether generated files get findings. They do at the lowest
// level whatever the flag says, for there silence stands for a proof.
func (o Options) InGenerated() bool { return o.Generated || o.Report <= verdict.Unproven }

// Suspicion returns the level of a strong suspicion of a kind that is not measured to be right.
func (o *Options) Suspicion() verdict.Level {
	if o.Suspicions {
		return verdict.Likely
	}
	return verdict.Possible
}

// Ceiling returns the highest level of a verdict in a file. A generated file that only
// -report=unproven brings in has no finding at the default level, so that levels do not depend on -report.
func (o *Options) Ceiling(generated bool) verdict.Level {
	if generated && !o.Generated {
		return verdict.Possible
	}
	return verdict.Sure
}
