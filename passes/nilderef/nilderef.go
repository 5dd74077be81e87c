package nilderef

import (
	_ "embed"

	"github.com/absvet/absvet/internal/engine/check"
)

//go:embed doc.go
var doc string

// Analyzer is the nilderef check with the default options.
var Analyzer = check.New("nilderef", doc)
