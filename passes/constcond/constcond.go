package constcond

import (
	_ "embed"

	"github.com/absvet/absvet/internal/abstract/suspect/constcond"
	"github.com/absvet/absvet/internal/engine/check"
)

//go:embed doc.go
var doc string

// Analyzer is the constcond check with the default options.
var Analyzer = check.Ruled("constcond", doc, constcond.Judge)
