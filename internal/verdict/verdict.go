// Package verdict defines what absvet concludes about an operation.
package verdict

import "go/token"

// A Level ranks a verdict. Reporting at one level includes the greater ones.
type Level uint8

const (
	Proved   Level = iota // it cannot fail
	Unproven              // no proof and no evidence
	Possible              // weak evidence
	Likely                // strong evidence
	Sure                  // it fails whenever it is reached, at least from one call site
)

var levelNames = [...]string{"proved", "unproven", "possible", "likely", "sure"}

func (l Level) String() string { return levelNames[l] }

// A Verdict is the conclusion about one operation.
type Verdict struct {
	Check    string
	Level    Level
	Evidence string // its kind, such as "source" or "weak guard"; empty without any
	Func     string // the enclosing function, for messages and fingerprints
	Pos, End token.Pos
	// Message uses the source's own names and leaves out the check's name.
	// For a proved operation it says what holds.
	Message string
	Trace   []Step
	Witness *Witness
	Fix     *Fix
	Known   []Context // only with config.Options.Detail
}

// A Step is one line of a trace. Its position is in the analysed package.
type Step struct {
	Pos  token.Pos
	Text string
}

// A Fix is a repair that is certainly right.
type Fix struct {
	Message string
	Edits   []Edit
}

// An Edit replaces the source from Pos to End.
type Edit struct {
	Pos, End token.Pos
	Text     string
}

// A Context is what is known at an operation in one calling context.
type Context struct {
	Name   string // "any caller", "called from main.go:12"
	Proved bool
	Facts  []string // "i in [0, 9]", "i < len(s)", "p is not nil"
}

// Counts holds the number of operations at each level.
type Counts [Sure + 1]int

// Stats describes the analysis of one package.
type Stats struct {
	Funcs      int
	Contexts   int      // function analyses whose results stand
	CallSites  int      // calls to functions of the package
	Selected   int      // call sites that have contexts of their own
	OverBudget []string // functions analysed coarsely
	Faults     []Fault
	Search     Search
}
