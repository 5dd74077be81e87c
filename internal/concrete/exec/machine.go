// Package exec is the concrete semantics of the core IR.
//
// A [Machine] links the units of a package and of its imports, compiles each
// function when it is first called, and interprets it. Memory is cells in
// objects, so the code cannot reach the host: all that it does not do itself is
// done by a [Native] or by the [World]. Every run starts from the state that
// package initialisation left, has [Limits], and is deterministic.
//
// Values carry the terms of package term, and the machine records the
// conditions that it decides on them. With no such values it is a plain interpreter.
package exec

import (
	"fmt"
	"hash/maphash"

	"github.com/absvet/absvet/internal/concrete/code"
	"github.com/absvet/absvet/internal/concrete/term"
)

// A Config is what a machine is made from.
type Config struct {
	// Own are the packages under test. Their bodies take precedence over natives.
	Own []*code.Unit
	// Open returns the unit of another package, or nil.
	Open func(path string) *code.Unit
	// Library returns the native for a name such as "strings.Index" or "sync.Mutex.Lock", or nil.
	Library func(name string) Native
	// Variable, if set, may give a value to a variable whose package has no bodies.
	Variable func(m *Machine, name string, t *Type) (Value, bool)
	// WordBits is the size of an int.
	WordBits int

	// Watch, if set, numbers a check or a call of an own package; 0 leaves it unwatched.
	Watch func(Spot) int32
	// Observer, if set, sees every instruction of the own packages.
	Observer Observer
	// Print, if set, receives the output of print and println.
	Print func(string)
}

// An Observer follows a run. Index is that of an ir.Instr.
type Observer interface {
	Before(f *Frame, index int32)
	Checked(f *Frame, index int32, holds bool)
}

// A World supplies what a run does not compute.
type World interface {
	// Force returns the content of a cell made by [Lazy].
	Force(id, cell int32) Value
	// Missing says whether a map made by [Machine.LazyMap] has had a key all along.
	Missing(id int32, key Value) (Value, bool)
	// Outside stands in for a function that has neither body nor native.
	Outside(c *Call)
}

// Limits bound one run.
type Limits struct {
	Steps int64 // instructions, and the like amount of work in a native
	Cells int64 // allocated in all; 16 bytes of a string count as one
	Depth int   // of calls
}

// A Why is the reason for which a run ended.
type Why uint8

const (
	Returned    Why = iota
	Panicked        // in any goroutine, and nothing recovered
	Exited          // as by os.Exit
	Blocked         // every goroutine waits
	OutOfSteps      // see Limits
	OutOfMemory     // see Limits
	TooDeep         // see Limits
	Unsupported     // the machine cannot do what Detail names
	Fault           // absvet is at fault
	uninitialised
)

func (w Why) String() string {
	return [...]string{"returned", "panicked", "exited", "blocked", "out of steps", "out of memory", "too deep", "unsupported", "fault", ""}[w]
}

// An End is the outcome of a run.
type End struct {
	Why    Why
	Detail string
	Panic  *Panic
}

// A Machine runs code. It is not safe for concurrent use.
type Machine struct {
	World World
	Trace term.Trace
	// Reached is indexed by the numbers of Config.Watch, and says what any run has executed.
	Reached []bool
	// Steps counts those of all runs.
	Steps int64
	// Incomplete says how the parts of package initialisation ended that did not return.
	Incomplete []End

	config Config
	seed   maphash.Seed
	limits Limits
	steps  int64 // left
	cells  int64 // left
	end    *End  // set while the run is being abandoned
	raised *Panic
	typeTable
	linker
	heap
	scheduler
	coverage
}

// New returns a machine that has run nothing yet.
func New(config Config) *Machine {
	m := &Machine{config: config, seed: maphash.MakeSeed()}
	m.initTypes()
	m.initLinker()
	return m
}

// Run calls body, which may use the machine, as the main goroutine. What the last run made is gone.
// When the code first needs a package's variables, Run initialises that package and calls body anew.
func (m *Machine) Run(limits Limits, body func()) End {
	for {
		end := m.attempt(limits, body)
		if end.Why != uninitialised {
			m.Steps += limits.Steps - max(m.steps, 0)
			return end
		}
		m.initialiseWanted()
	}
}

func (m *Machine) attempt(limits Limits, body func()) (end End) {
	m.rollBack()
	m.limits, m.steps, m.cells = limits, limits.Steps, limits.Cells
	m.startMain()
	defer func() {
		if r := recover(); r != nil {
			end = m.ending(fmt.Sprint(r))
		}
		m.stopGoroutines()
		m.end, m.raised = nil, nil
	}()
	body()
	return End{}
}

// ending explains a panic of the host.
func (m *Machine) ending(text string) End {
	switch {
	case m.end != nil:
		return *m.end
	case m.raised == nil:
		if f := m.g.top; f != nil {
			text += " in " + f.Func.Name
		}
		return End{Why: Fault, Detail: text}
	case m.raised.exit:
		return End{Why: Exited}
	}
	return End{Why: Panicked, Panic: m.raised}
}

// An unwinding is what the host panics with. Machine.end or Machine.raised says why.
type unwinding string

// Stop ends the run. Deferred calls do not run.
func (m *Machine) Stop(why Why, detail string) {
	m.abandon(End{Why: why, Detail: detail})
}

func (m *Machine) abandon(end End) {
	m.end, m.raised = &end, nil
	panic(unwinding("stopped"))
}

// Spend charges for n steps of work, before it is done.
func (m *Machine) Spend(n int) {
	if m.steps -= int64(n); m.steps < 0 || n < 0 {
		m.Stop(OutOfSteps, "")
	}
}

// Reserve charges for n bytes of text, before they are allocated.
func (m *Machine) Reserve(n int64) {
	if m.cells -= n / 16; m.cells < 0 || n < 0 || n >= maxLength {
		m.Stop(OutOfMemory, "")
	}
	m.Spend(int(n / 32))
}

// Spent returns the steps that the latest run has taken.
func (m *Machine) Spent() int64 { return m.limits.Steps - max(m.steps, 0) }
