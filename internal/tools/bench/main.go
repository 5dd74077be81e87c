//go:build unix

// Bench measures what absvet costs, and prints a Markdown table.
//
// Usage, from the root of the repository:
//
//	go -C internal/tools run ./bench [-C DIR] peers|contexts|incremental|proofs [packages]
//
// peers runs absvet, nilness, staticcheck and NilAway, each with a warm build
// cache and an empty analysis cache. contexts does so for each context strategy
// of absvet. incremental times a run in which nothing changed, and runs after
// an edit to net/http. proofs counts bounds checks beside the compiler's. The
// packages are found from DIR. They default to std, or for proofs to its parsers and codecs.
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
	flag.Parse()
	table := map[string]func(*bench){"peers": peers, "contexts": contexts, "incremental": incremental, "proofs": proofs}[flag.Arg(0)]
	if table == nil {
		log.Fatal("usage: bench [-C DIR] peers|contexts|incremental|proofs [packages]")
	}
	scratch, err := os.MkdirTemp("", "absvet-bench")
	if err != nil {
		log.Fatal(err)
	}
	b := &bench{dir: *dir, scratch: scratch, packages: flag.Args()[1:]}
	if len(b.packages) == 0 && flag.Arg(0) == "proofs" {
		b.packages = parsers
	} else if len(b.packages) == 0 {
		b.packages = []string{"std"}
	}
	b.warm()
	fmt.Println(b.describe())
	table(b)
	b.must(os.RemoveAll(scratch))
}
