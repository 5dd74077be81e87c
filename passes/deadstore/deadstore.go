package deadstore

import (
	_ "embed"

	"github.com/absvet/absvet/internal/abstract/suspect/deadstore"
	"github.com/absvet/absvet/internal/engine/check"
)

//go:embed doc.go
var doc string

// Analyzer is the deadstore check with the default options.
var Analyzer = check.Ruled("deadstore", doc, deadstore.Judge)
