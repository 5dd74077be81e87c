//go:build unix

package main

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const rounds = 5

func incremental(b *bench) {
	ours, theirs := b.fresh(absvet), b.fresh(nilness)
	fmt.Printf("| run (median wall time of %d) | absvet | peer | ratio |\n| --- | ---: | ---: | ---: |\n", rounds)
	// row takes turns, so that a busy machine slows both alike. The first round fills the caches.
	row := func(name, peer string, ours, theirs func() []string) {
		var times [2][]time.Duration
		for range 1 + rounds {
			for i, command := range [...]func() []string{ours, theirs} {
				times[i] = append(times[i], b.run(nil, command()...).wall)
			}
		}
		median := func(times []time.Duration) float64 { return slices.Sorted(slices.Values(times))[rounds/2].Seconds() }
		x, y := median(times[0][1:]), median(times[1][1:])
		fmt.Printf("| %s | %.2f s | %s, %.2f s | %.2f |\n", name, x, peer, y, x/y)
	}
	row("nothing changed", "go vet",
		func() []string { return b.on(ours) },
		func() []string { return b.on("go", "vet") })

	edited := func(name, format, pkg string) {
		row(name, "nilness",
			func() []string { return []string{ours, b.edit(format), pkg} },
			func() []string { return []string{"go", "vet", "-vettool=" + theirs, b.edit(format), pkg} })
	}
	edited("net/http, after an edit in one function", " println(%q)", "net/http")
	edited("net/rpc, after a comment was reworded in net/http", " // %s", "net/rpc")
}

// edit returns a flag that overlays a file of net/http with a change that no
// cache has seen: format, with a random word, at the start of a function.
func (b *bench) edit(format string) string {
	dir := strings.TrimSpace(string(b.run(nil, "go", "list", "-f", "{{.Dir}}", "net/http").stdout))
	original := filepath.Join(dir, "server.go")
	source, err := os.ReadFile(original)
	b.must(err)
	header := []byte("func (s *Server) Close() error {")
	if !bytes.Contains(source, header) {
		b.must(fmt.Errorf("%s has no %s", original, header))
	}
	// The name stays, since the tools see it and cache it.
	edited, overlay := filepath.Join(b.scratch, "server.go"), filepath.Join(b.scratch, "overlay.json")
	b.must(os.WriteFile(edited, bytes.Replace(source, header, fmt.Appendf(slices.Clip(header), format, rand.Text()), 1), 0o666))
	data, err := json.Marshal(map[string]map[string]string{"Replace": {original: edited}})
	b.must(err)
	b.must(os.WriteFile(overlay, data, 0o666))
	return "-overlay=" + overlay
}
