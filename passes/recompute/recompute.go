package recompute

import (
	_ "embed"

	"github.com/absvet/absvet/internal/abstract/suspect/recompute"
	"github.com/absvet/absvet/internal/engine/check"
)

//go:embed doc.go
var doc string

// Analyzer is the recompute check with the default options.
var Analyzer = check.Ruled("recompute", doc, recompute.Judge)
