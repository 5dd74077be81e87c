package witness

import "github.com/absvet/absvet/internal/concrete/term"

// A goal is one way for a condition to go, in one context.
type goal struct {
	place, context term.Place
	value          int32
}

// reached is the count of a goal that a run has met.
const reached = 255

// A tally counts the tries at each goal. It is asked several times for each
// decision of each run, and takes a fraction of the time that a map does.
type tally struct {
	slots []tallySlot // by open addressing; at most half are used
	used  int
}

type tallySlot struct {
	goal
	tries uint8
	used  bool
}

func (t *tally) slot(g goal) *tallySlot {
	at := (uint64(g.place)<<32 | uint64(g.context) + uint64(g.value)*0x9E3779B1) * 0x9E3779B97F4A7C15 >> 32
	for ; ; at++ {
		if s := &t.slots[at&uint64(len(t.slots)-1)]; !s.used || s.goal == g {
			return s
		}
	}
}

func (t *tally) of(g goal) uint8 {
	if t.used == 0 {
		return 0
	}
	return t.slot(g).tries
}

// at returns where the count of g is, until the next call.
func (t *tally) at(g goal) *uint8 {
	if old := t.slots; 2*t.used >= len(old) {
		t.slots = make([]tallySlot, max(4*len(old), 64))
		for _, s := range old {
			if s.used {
				*t.slot(s.goal) = s
			}
		}
	}
	s := t.slot(g)
	if !s.used {
		s.goal, s.used = g, true
		t.used++
	}
	return &s.tries
}

// reach records that a run has met g, in its context and so in some.
func (t *tally) reach(g goal) {
	*t.at(g) = reached
	g.context = 0
	*t.at(g) = reached
}
