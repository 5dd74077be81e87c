//go:build unix

package main

import (
	"bytes"
	"errors"
	"fmt"
	"time"
)

// cores times one package on one core and on two, with its dependencies in the cache, and compares the output.
func cores(b *bench) {
	file, at := b.longestFunction()
	ours := b.fresh(absvet)
	run := func(cores int) cost {
		return b.run([]string{fmt.Sprint("GOMAXPROCS=", cores)}, b.on(ours, "-format=text", "-report=possible", b.insert(file, at, "/*%s*/"))...)
	}
	want := run(2).stdout
	var wall [2][]time.Duration
	for range 3 {
		for i := range wall {
			c := run(i + 1)
			if wall[i] = append(wall[i], c.wall); !bytes.Equal(c.stdout, want) {
				b.must(errors.New("the output depends on the number of cores"))
			}
		}
	}
	one, two := median(wall[0]), median(wall[1])
	fmt.Printf("| one core (median of 3) | two | ratio |\n| ---: | ---: | ---: |\n| %.1f s | %.1f s | %.2f |\n", one, two, two/one)
}
