package prove

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
)

// partitions is a union of states. They are kept apart while they disagree on
// a value that is still to be tested, such as an error or a flag.
type partitions []*state.State

// maxPartitions bounds the states at one point, and the cases of a summary.
const maxPartitions = 4

// thresholdRounds is how many widenings of a loop may stop at the program's constants.
const thresholdRounds = 3

func (pr *prover) Bottom() partitions { return nil }

func (pr *prover) IsBottom(p partitions) bool { return len(p) == 0 }

func (pr *prover) Join(node int, a, b partitions) partitions {
	a = slices.Clone(a)
	for _, s := range b {
		a = pr.insert(a, s, pr.fn.Blocks[node], pr.passing(node))
	}
	return a
}

func (pr *prover) Widen(_ int, old, next partitions, round int) (partitions, bool) {
	how := state.Merging{Widen: round >= 0, Thresholds: pr.fn.Thresholds, Intervals: pr.Round != nil}
	if round >= thresholdRounds || pr.hurried {
		how.Thresholds = []int64{-1, 0}
	}
	s, grew := pr.Space.Merge(old[0], next[0], how)
	pr.Steps += 2 * s.Size()
	if !grew {
		pr.Space.Free(s)
		return old, false
	}
	pr.Coarsen(s)
	return partitions{s}, true
}

// insert adds s to the states that enter block b. A loop's head has just one.
// With consume, the states that it joins are freed.
func (pr *prover) insert(parts partitions, s *state.State, b *ir.Block, consume bool) partitions {
	if len(parts) == 0 {
		return partitions{s}
	}
	if pr.fn.Order.IsHead(b.Index) {
		return pr.absorb(parts, s, 1, consume, func(*state.State) int { return 0 })
	}
	at, live := int32(pr.fn.Order.Position(b.Index)), pr.fn.Live.In(b)
	return pr.absorb(parts, s, maxPartitions, consume, func(o *state.State) (distance int) {
		for i, r := range live {
			if facts, root := &pr.fn.Facts[r], len(pr.fn.Inputs)+i; facts.LastTest > at &&
				machine.VerdictOf(s, s.Roots[root], facts.Shape.Class) != machine.VerdictOf(o, o.Roots[root], facts.Shape.Class) {
				distance++
			}
		}
		return distance
	})
}

// absorb joins s into the nearest of parts, unless it differs from all and there is room.
func (pr *prover) absorb(parts partitions, s *state.State, room int, consume bool, distance func(*state.State) int) partitions {
	nearest, least := -1, 0
	for i, o := range parts {
		if d := distance(o); nearest < 0 || d <= least {
			nearest, least = i, d
		}
	}
	if nearest < 0 || least > 0 && len(parts) < room {
		return append(parts, s)
	}
	old := parts[nearest]
	if parts[nearest] = pr.join(old, s); consume {
		pr.Free(partitions{old, s})
	}
	return parts
}

func (pr *prover) join(a, b *state.State) *state.State {
	s, _ := pr.Space.Merge(a, b, state.Merging{Intervals: pr.Round != nil})
	pr.Steps += 2 * s.Size()
	pr.Coarsen(s)
	return s
}
