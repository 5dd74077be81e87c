package verdict

// A Class says how unusual the input of a witness is. A witness has the last class that it needs.
type Class string

// The classes, in their order.
const (
	Plain   Class = "plain"   // ordinary values, or those that the code itself writes
	Failure Class = "failure" // an outside call that fails
	Data    Class = "data"    // bytes or text from outside
	Edge    Class = "edge"    // an empty or zero argument, or any text
	Unset   Class = "unset"   // an exported field or an option left out
	Order   Class = "order"   // methods called in an unusual order
	Extreme Class = "extreme" // a negative or huge number
	Inner   Class = "inner"   // a start that other packages cannot make
	Misuse  Class = "misuse"  // a nil argument, an index that the caller chose, or what the doc comment forbids
)

// Classes returns all classes, in their order.
func Classes() []Class {
	return []Class{Plain, Failure, Data, Edge, Unset, Order, Extreme, Inner, Misuse}
}

// A Witness is an input on which an operation fails.
type Witness struct {
	Class Class `json:"class"`
	// Call is Go source, as it would stand in the package: statements with semicolons between them.
	Call string `json:"call"`
	// Assumes lists what the run took from stand-ins that Call does not supply.
	Assumes []string `json:"assumes"`
	// Test is a test file for the package that fails on this input.
	Test string `json:"test,omitempty"`
}

// Search holds the figures of the witness search.
type Search struct {
	Targets   int            `json:"targets"`   // operations that are not proved
	Reached   int            `json:"reached"`   // targets that a run executed
	Witnessed int            `json:"witnessed"` // targets that failed on an input that is no misuse
	Entries   int            `json:"entries"`
	Runs      int            `json:"runs"`
	Steps     int64          `json:"steps"`
	Ends      map[string]int `json:"ends,omitempty"`    // runs, by the reason for which they ended
	Refuted   []string       `json:"refuted,omitempty"` // functions in which a run failed a proved check
}

// Add adds the figures of another package.
func (s *Search) Add(other Search) {
	s.Targets += other.Targets
	s.Reached += other.Reached
	s.Witnessed += other.Witnessed
	s.Entries += other.Entries
	s.Runs += other.Runs
	s.Steps += other.Steps
	s.Refuted = append(s.Refuted, other.Refuted...)
	for why, n := range other.Ends {
		if s.Ends == nil {
			s.Ends = map[string]int{}
		}
		s.Ends[why] += n
	}
}
