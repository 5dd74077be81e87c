package model

import (
	"go/types"
	"strings"
	"sync"
)

// A Trait is something that functions of the standard library do, and that no contract
// can state, because it is about more than the results of one call. Traits combine with |.
type Trait uint32

const (
	Finds         Trait = 1 << iota // it returns a position in its first argument
	Splits                          // it returns the parts between separators, empty ones too
	SplitsWords                     // it returns as many parts as a text has words
	TrimsSpace                      // its result is blank only if it is empty
	TestsPrefix                     // it tests how its first argument starts
	ReadsNumber                     // it reads a number from bytes
	Walks                           // it calls its last argument for each file, or with an error
	Elapses                         // it returns the time between two moments
	CountsUnits                     // it turns a duration into a number of units
	Expires                         // it returns a channel that ends a wait
	ExaminesType                    // it looks at the dynamic type of its first argument
	ExaminesError                   // it asks what kind of error its first argument is
	Puts                            // it stores its last argument in a container
	Takes                           // its first result is a value from a container
	Pools                           // that container is a pool
	Keyed                           // that container is a context, and the second argument the key
	Locks                           // it takes a mutex
	Unlocks                         // it releases one
	Shares                          // it does so for reading
	Tries                           // it may fail to take it
	RunsOnce                        // it calls its argument at most once
)

// traits lists, for each combination, a package and then its functions and methods that have it.
var traits = map[Trait][]string{
	Finds: {
		"strings Index IndexByte IndexRune LastIndex LastIndexByte",
		"bytes Index IndexByte IndexRune LastIndex LastIndexByte",
	},
	Splits:      {"strings Split SplitN", "bytes Split SplitN"},
	SplitsWords: {"strings Fields", "bytes Fields"},
	TrimsSpace:  {"strings TrimSpace", "bytes TrimSpace"},
	TestsPrefix: {"strings HasPrefix", "bytes HasPrefix"},
	ReadsNumber: {
		"encoding/binary Uvarint Varint ReadUvarint ReadVarint",
		"encoding/binary ByteOrder.Uint16 ByteOrder.Uint32 ByteOrder.Uint64",
		"encoding/binary bigEndian.Uint16 bigEndian.Uint32 bigEndian.Uint64",
		"encoding/binary littleEndian.Uint16 littleEndian.Uint32 littleEndian.Uint64",
	},
	Walks:                        {"path/filepath Walk WalkDir", "io/fs WalkDir"},
	Elapses:                      {"time Since Time.Sub"},
	CountsUnits:                  {"time Duration.Milliseconds Duration.Seconds Duration.Minutes Duration.Hours"},
	Expires:                      {"time After", "context Context.Done"},
	ExaminesType:                 {"reflect TypeOf ValueOf"},
	ExaminesType | ExaminesError: {"errors As"},
	ExaminesError:                {"errors Is", "os IsExist IsNotExist IsPermission IsTimeout"},
	Puts:                         {"sync Map.Store", "sync/atomic Value.Store"},
	Takes:                        {"sync Map.Load Map.LoadAndDelete", "sync/atomic Value.Load"},
	Puts | Pools:                 {"sync Pool.Put"},
	Takes | Pools:                {"sync Pool.Get"},
	Puts | Keyed:                 {"context WithValue"},
	Takes | Keyed:                {"context Context.Value"},
	Locks:                        {"sync Mutex.Lock RWMutex.Lock Locker.Lock"},
	Locks | Shares:               {"sync RWMutex.RLock"},
	Locks | Tries:                {"sync Mutex.TryLock RWMutex.TryLock"},
	Locks | Shares | Tries:       {"sync RWMutex.TryRLock"},
	Unlocks:                      {"sync Mutex.Unlock RWMutex.Unlock Locker.Unlock"},
	Unlocks | Shares:             {"sync RWMutex.RUnlock"},
	RunsOnce:                     {"sync Once.Do"},
}

var traitsByKey = sync.OnceValue(func() map[key]Trait {
	byKey := map[key]Trait{}
	for trait, lines := range traits {
		for _, line := range lines {
			path, names, _ := strings.Cut(line, " ")
			for name := range strings.FieldsSeq(names) {
				k := key{path: path, name: name}
				if recv, method, ok := strings.Cut(name, "."); ok {
					k.recv, k.name = recv, method
				}
				byKey[k] |= trait
			}
		}
	}
	return byKey
})

// Traits returns those of a function, a method or an interface method, which may be nil.
func Traits(fn *types.Func) Trait {
	if fn == nil {
		return 0
	}
	return traitsByKey()[keyOf(fn)]
}

// Has reports whether fn has all the traits in t.
func Has(fn *types.Func, t Trait) bool { return Traits(fn)&t == t }
