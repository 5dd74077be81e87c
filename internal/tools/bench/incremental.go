//go:build unix

package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const rounds = 5

func printTurnsHeader() {
	fmt.Printf("| run (median of %d) | absvet, wall | peer | ratio | absvet, CPU | peer | ratio |\n| --- | ---: | ---: | ---: | ---: | ---: | ---: |\n", rounds)
}

// inTurns prints a row for two commands. They take turns, so that a busy machine slows both alike. The first round fills the caches.
func (b *bench) inTurns(name, peer string, ours, theirs func() []string) {
	var wall, cpu [2][]time.Duration
	for range 1 + rounds {
		for i, command := range [...]func() []string{ours, theirs} {
			c := b.run(nil, command()...)
			wall[i], cpu[i] = append(wall[i], c.wall), append(cpu[i], c.cpu)
		}
	}
	x, y, p, q := median(wall[0][1:]), median(wall[1][1:]), median(cpu[0][1:]), median(cpu[1][1:])
	fmt.Printf("| %s | %.2f s | %s, %.2f s | %.2f | %.2f s | %.2f s | %.2f |\n", name, x, peer, y, x/y, p, q, p/q)
}

// median is in seconds.
func median(times []time.Duration) float64 {
	return slices.Sorted(slices.Values(times))[len(times)/2].Seconds()
}

func incremental(b *bench) {
	ours, theirs := b.fresh(absvet), b.fresh(nilness)
	printTurnsHeader()
	b.inTurns("nothing changed", "go vet",
		func() []string { return b.on(ours) },
		func() []string { return b.on("go", "vet") })

	edited := func(name, format, pkg string) {
		b.inTurns(name, "nilness",
			func() []string { return []string{ours, b.edit(format), pkg} },
			func() []string { return []string{"go", "vet", "-vettool=" + theirs, b.edit(format), pkg} })
	}
	edited("net/http, after an edit in one function", " println(%q)", "net/http")
	edited("net/rpc, after a comment was reworded in net/http", " // %s", "net/rpc")
}

// edit returns a flag that overlays a file of net/http with a change at the start of a function; see insert.
func (b *bench) edit(format string) string {
	dir := strings.TrimSpace(string(b.run(nil, "go", "list", "-f", "{{.Dir}}", "net/http").stdout))
	original := filepath.Join(dir, "server.go")
	source, err := os.ReadFile(original)
	b.must(err)
	header := []byte("func (s *Server) Close() error {")
	if !bytes.Contains(source, header) {
		b.must(fmt.Errorf("%s has no %s", original, header))
	}
	return b.insert(original, bytes.Index(source, header)+len(header), format)
}
