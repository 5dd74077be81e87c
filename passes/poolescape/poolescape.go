package poolescape

import (
	_ "embed"

	"github.com/absvet/absvet/internal/abstract/lifetime"
	"github.com/absvet/absvet/internal/engine/check"
	"github.com/absvet/absvet/internal/verdict"
)

//go:embed doc.go
var doc string

// Analyzer is the poolescape check with the default options.
var Analyzer = check.Custom(lifetime.PoolEscape, doc, func(p *check.Pass) []verdict.Verdict {
	return p.Engine.Lifetimes(lifetime.PoolEscape)
})
