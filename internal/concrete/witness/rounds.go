package witness

import (
	"runtime"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/parallel"
)

// rounds is the number of groups in which entries take their turn. An entry knows what the earlier
// rounds have reached and witnessed, and nothing of its own round, so those of one round can run at once.
const rounds = 8

// machines returns how many share a package with so many targets. Each compiles and initialises for itself, which
// a small package does not repay, and which takes 50 MB in a very large one. The host has no say in the number,
// since what a machine has run before can show in what it finds.
func machines(targets int) int {
	if targets < 600 {
		return 1
	}
	return 2
}

// A start is a function that may be an entry.
type start struct {
	fn      *ir.Func
	public  bool     // see search.public
	seeds   []string // see entry.seeds
	harvest          // of the current round
}

// place returns the round and the search of a start. Its name alone decides, so that other functions do not move it.
func (b *board) place(at *start) (round int, s *search) {
	h := mix(hash(at.fn.Name), 0) >> 32
	return int(h % rounds), b.searches[h/rounds%uint64(len(b.searches))]
}

// exploreAll searches from each entry: from outside first, and then from inside for what is left.
func (b *board) exploreAll() {
	var starts []*start
	for _, fn := range b.declared {
		if !fn.Init && fn.Object.Pkg() == b.Program.Pkg && b.unit.ID(fn) != 0 {
			starts = append(starts, &start{fn: fn})
		}
	}
	slices.SortFunc(starts, func(x, y *start) int { return strings.Compare(x.fn.Name, y.fn.Name) })
	var turns atomic.Int64
	turn := func() {
		if b.Progress != nil {
			b.Progress(int(50 * (turns.Add(1) - 1) / int64(len(starts))))
		}
	}
	b.inRounds(starts, func(s *search, at *start) {
		turn()
		if at.public = s.public(at.fn); at.public {
			s.exploreFrom(at, false)
		}
	})
	b.inRounds(starts, func(s *search, at *start) {
		if turn(); !at.public || b.unreachedIn(at.fn) {
			s.exploreFrom(at, true)
		}
	})
	b.extend(starts)
}

// inRounds calls visit for each start, on its search, and enters what comes of each round in the order of the starts.
func (b *board) inRounds(starts []*start, visit func(*search, *start)) {
	var byRound [rounds][]*start
	for _, at := range starts {
		round, _ := b.place(at)
		byRound[round] = append(byRound[round], at)
	}
	for _, round := range byRound {
		parallel.Each(parallel.Crew(runtime.GOMAXPROCS(0)), b.searches, func(s *search) {
			for _, at := range round {
				if _, its := b.place(at); its == s {
					visit(s, at)
				}
			}
		})
		b.enter(round)
	}
}

// enter puts the results of a round on the board.
func (b *board) enter(round []*start) {
	shrinks := map[*target]int{}
	for _, at := range round {
		for t, found := range at.found {
			if shrinks[t] += found.shrinks - t.shrinks; found.best != nil && (t.best == nil || better(found.best, t.best)) {
				t.best = found.best
			}
		}
		for _, fn := range at.unprepared {
			b.struck[fn.Name]++
		}
		at.harvest = harvest{}
	}
	for t, n := range shrinks {
		t.shrinks += n
	}
	for _, s := range b.searches {
		for n, t := range s.byWatch[1:] {
			t.reached = t.reached || s.m.Reached[n+1]
		}
		s.reconsider()
	}
}
