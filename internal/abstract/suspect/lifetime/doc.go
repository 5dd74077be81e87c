// Package lifetime finds operations on channels, mutexes, closers and pooled
// objects that come at the wrong point of the object's life.
//
// It executes each function symbolically. A value is a term over the function's
// inputs, such as "what field done of parameter 0 held on entry", so a term is
// also an access path. A state stands for some paths through the function: it
// has the terms of the registers, the memory written so far, the facts that the
// branches established, and the events (close, unlock, Put, ...) that happened.
// Each new event is judged against the earlier ones of its state.
//
// States with different events are kept apart, which is what relates a branch
// that closes to a later branch on the same condition. States with the same
// events are merged, as in ESP (Das, Lerner and Seigle, 2002). A loop runs twice.
// The states at a function's returns are its summary, and a call replays them.
// A function that has no event, and calls none that has, is never executed for
// its own sake. Last, a client replays the summaries of a type's methods in
// every order, for the failures that no single function shows.
//
// The analysis looks for evidence and proves nothing. It takes different terms
// for different objects, ignores what other goroutines write, and drops paths
// when a budget runs out. Where a path depends on state that it cannot follow,
// such as an atomic flag, it takes that state for a guard and lowers the finding
// to possible.
package lifetime
