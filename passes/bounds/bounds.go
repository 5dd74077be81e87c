package bounds

import (
	_ "embed"

	"github.com/absvet/absvet/internal/engine/check"
)

//go:embed doc.go
var doc string

// Analyzer is the bounds check with the default options.
var Analyzer = check.New("bounds", doc)
