package typestate

import (
	_ "embed"
	"slices"

	"github.com/absvet/absvet/internal/abstract/lifetime"
	"github.com/absvet/absvet/internal/engine/check"
	"github.com/absvet/absvet/internal/verdict"
)

//go:embed doc.go
var doc string

// Analyzer is the typestate check with the default options.
var Analyzer = check.Custom(lifetime.Typestate, doc, judge)

// judge adds the witnesses, and the evidence that a channel is nil, to the verdicts
// on lifetimes. A close has a verdict from both, and the graver one stands.
func judge(p *check.Pass) []verdict.Verdict {
	verdicts := p.Engine.Lifetimes(lifetime.Typestate)
	for _, v := range p.Engine.Verdicts(lifetime.Typestate, verdict.Possible) {
		i := slices.IndexFunc(verdicts, func(other verdict.Verdict) bool { return other.Pos <= v.Pos && v.Pos < other.End })
		if i < 0 {
			verdicts = append(verdicts, v)
		} else if old := &verdicts[i]; v.Level > old.Level {
			v.Pos, v.End = old.Pos, old.End
			*old = v
		} else if v.Witness != nil && v.Witness.Class != verdict.Misuse {
			old.Witness, old.Trace = v.Witness, append(v.Trace[:1:1], old.Trace...)
		}
	}
	return verdicts
}
