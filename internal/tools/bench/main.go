//go:build unix

// Bench measures what absvet costs, and prints a Markdown table.
//
// Usage, from the root of the repository:
//
//	go -C internal/tools run ./bench [-C DIR] [-gogc N] [-quick] TABLE [packages]
//
// The tables are:
//
//	peers        absvet, nilness, staticcheck and NilAway, each with a warm build cache and an empty analysis cache
//	contexts     the same for each context strategy of absvet
//	incremental  a run in which nothing changed, and runs after an edit to net/http
//	edit         absvet and go vet, after an edit to the longest function of the packages
//	cores        one package on one core and on two
//	growth       generated packages, at one size and at ten times that
//	proofs       bounds checks, beside the compiler's
//
// The packages are found from DIR. They default to std, for proofs to its parsers and codecs, and for edit and cores to net/http.
// absvet tunes its collector unless GOGC is set, so -gogc=100 gives every tool the same one. With -quick,
// peers leaves out staticcheck and NilAway.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("bench: ")
	dir := flag.String("C", "", "find the packages from this `directory`")
	gogc := flag.String("gogc", "", "run every tool with this `value` of GOGC")
	quick := flag.Bool("quick", false, "leave out the slow peers")
	flag.Parse()
	table := map[string]func(*bench){
		"peers": peers, "contexts": contexts, "incremental": incremental, "edit": editLoop, "cores": cores, "growth": growth, "proofs": proofs,
	}[flag.Arg(0)]
	if table == nil {
		log.Fatal("usage: bench [-C DIR] [-gogc N] [-quick] peers|contexts|incremental|edit|cores|growth|proofs [packages]")
	}
	scratch, err := os.MkdirTemp("", "absvet-bench")
	if err != nil {
		log.Fatal(err)
	}
	b := &bench{dir: *dir, scratch: scratch, packages: flag.Args()[1:], gogc: *gogc, quick: *quick}
	switch {
	case flag.Arg(0) == "growth":
		b.packages = nil
	case len(b.packages) > 0:
	case flag.Arg(0) == "proofs":
		b.packages = parsers
	case flag.Arg(0) == "edit" || flag.Arg(0) == "cores":
		b.packages = []string{"net/http"}
	default:
		b.packages = []string{"std"}
	}
	if len(b.packages) > 0 {
		b.warm()
	}
	fmt.Println(b.describe())
	table(b)
	b.must(os.RemoveAll(scratch))
}
