package overflow

import (
	_ "embed"

	"github.com/absvet/absvet/internal/abstract/suspect/overflow"
	"github.com/absvet/absvet/internal/engine/check"
)

//go:embed doc.go
var doc string

// Analyzer is the overflow check with the default options.
var Analyzer = check.Ruled("overflow", doc, overflow.Judge)
