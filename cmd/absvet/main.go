// Absvet reports where Go code will panic, and proves the rest safe.
//
// Usage:
//
//	absvet [flags] [packages]
//	go vet -vettool="$(go env GOPATH)/bin/absvet" [flags] [packages]
//
// Run absvet help for the checks, flags and other commands.
package main

import (
	"os"

	"github.com/absvet/absvet/internal/driver/cli"
	"github.com/absvet/absvet/internal/driver/vettool"
)

func main() {
	args := os.Args[1:]
	if vettool.Invoked(args) {
		vettool.Main(args) // it exits
	}
	os.Exit(cli.Main(args, os.Stdout, os.Stderr))
}
