package uninit

import (
	_ "embed"

	"github.com/absvet/absvet/internal/abstract/suspect/uninit"
	"github.com/absvet/absvet/internal/engine/check"
)

//go:embed doc.go
var doc string

// Analyzer is the uninit check with the default options.
var Analyzer = check.Ruled("uninit", doc, uninit.Judge)
