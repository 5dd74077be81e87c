package poolescape

import (
	_ "embed"

	"github.com/absvet/absvet/internal/engine/check"
	"github.com/absvet/absvet/internal/verdict"
)

//go:embed doc.go
var doc string

const name = "poolescape"

// Analyzer is the poolescape check with the default options.
var Analyzer = check.Custom(name, doc, func(p *check.Pass) []verdict.Verdict { return p.Engine.Lifetimes(name) })
