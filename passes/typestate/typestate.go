package typestate

import (
	_ "embed"

	"github.com/absvet/absvet/internal/engine/check"
	"github.com/absvet/absvet/internal/verdict"
)

//go:embed doc.go
var doc string

const name = "typestate"

// Analyzer is the typestate check with the default options.
var Analyzer = check.Custom(name, doc, func(p *check.Pass) []verdict.Verdict { return p.Engine.Lifetimes(name) })
