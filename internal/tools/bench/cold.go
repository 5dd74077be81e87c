//go:build unix

package main

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
)

func peers(b *bench) {
	vet := func(tool string, flags ...string) cost {
		return b.run(nil, b.on(append([]string{"go", "vet", "-vettool=" + b.fresh(tool)}, flags...)...)...)
	}
	floor := vet(nilness)
	row := func(name string, c cost) {
		fmt.Printf("| %s | %.0f s | %.2f | %.0f s | %d MB | %d |\n",
			name, c.cpu.Seconds(), c.cpu.Seconds()/floor.cpu.Seconds(), c.wall.Seconds(), c.largestMB, c.findings())
	}
	fmt.Println("| tool | CPU | CPU / nilness | wall | largest process | findings |\n| --- | ---: | ---: | ---: | ---: | ---: |")
	row("nilness", floor)
	row("absvet -effort=0", vet(absvet, "-effort=0"))
	row("absvet", vet(absvet))
	if b.quick {
		return
	}
	cache := "STATICCHECK_CACHE=" + filepath.Join(b.scratch, "staticcheck-cache")
	row("staticcheck, SA checks", b.run([]string{cache}, b.on(b.fresh(staticcheck), "-checks=SA*")...))
	row("NilAway", vet(nilaway))
}

func contexts(b *bench) {
	totals := regexp.MustCompile(`(?ms)^all +(\d+) +(\d+) .*^contexts analysed: (\d+)\ncall sites selected: ([^\n]+)`)
	fmt.Println("| strategy | not proved | default findings | contexts | call sites selected | CPU | largest process |\n| --- | ---: | ---: | ---: | ---: | ---: | ---: |")
	for strategy := range strings.FieldsSeq("-k=0 -k=1 -k=2 -k=3 -context=functional -context=selective") {
		c := b.run(nil, b.on(b.fresh(absvet), "-stats", "-effort=0", strategy)...)
		m := totals.FindStringSubmatch(string(c.stdout))
		if m == nil {
			b.must(fmt.Errorf("no statistics in\n%s", c.stdout))
			return
		}
		var operations, proved int
		_, err := fmt.Sscan(m[1]+" "+m[2], &operations, &proved)
		b.must(err)
		fmt.Printf("| `%s` | %d | %d | %s | %s | %.1f s | %d MB |\n",
			strategy, operations-proved, c.findings(), m[3], m[4], c.cpu.Seconds(), c.largestMB)
	}
}
