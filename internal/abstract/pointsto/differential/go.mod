module github.com/absvet/absvet/internal/abstract/pointsto/differential

go 1.26.0

require (
	github.com/absvet/absvet v0.0.0
	golang.org/x/tools v0.53.0
	golang.org/x/tools/go/pointer v0.1.0-deprecated
)

require (
	golang.org/x/mod v0.43.0 // indirect
	golang.org/x/sync v0.25.0 // indirect
	golang.org/x/sys v0.50.0 // indirect
)

replace github.com/absvet/absvet => ../../../..
