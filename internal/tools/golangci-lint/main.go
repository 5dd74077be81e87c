// Golangci-lint is golangci-lint with the absvet plugin: the program that
// "golangci-lint custom" makes, built with no clone of its repository.
package main

import (
	"fmt"
	"os"
	"runtime"

	"github.com/golangci/golangci-lint/v2/pkg/commands"
	"github.com/golangci/golangci-lint/v2/pkg/exitcodes"

	_ "github.com/absvet/absvet/passes/golangci"
)

func main() {
	// With no version, golangci-lint keys its cache on the bytes of this program.
	if err := commands.Execute(commands.BuildInfo{GoVersion: runtime.Version()}); err != nil {
		fmt.Fprintln(os.Stderr, "golangci-lint:", err)
		os.Exit(exitcodes.Failure)
	}
}
