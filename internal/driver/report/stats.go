package report

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/absvet/absvet/internal/verdict"
)

// Stats sums up the analysis of all packages of a run. No filter changes it.
type Stats struct {
	Counts     Counts
	Funcs      int
	Contexts   int
	CallSites  int
	Selected   int
	OverBudget []string // "package: function"
	Faults     []string // "package: message"
	Search     verdict.Search
}

// Counts holds the number of operations at each level, by check.
type Counts map[string]verdict.Counts

// Add counts operations of a check.
func (c *Counts) Add(check string, counts verdict.Counts) {
	if *c == nil {
		*c = make(Counts)
	}
	(*c)[check] = plus((*c)[check], counts)
}

func plus(a, b verdict.Counts) verdict.Counts {
	for l, n := range b {
		a[l] += n
	}
	return a
}

func (s *Stats) total() (all verdict.Counts) {
	for _, counts := range s.Counts {
		all = plus(all, counts)
	}
	return all
}

func sum(counts verdict.Counts) (n int) {
	for _, c := range counts {
		n += c
	}
	return n
}

func percent(part, whole int) string {
	if whole == 0 {
		return "-"
	}
	return fmt.Sprintf("%.1f%%", 100*float64(part)/float64(whole))
}

// WriteStats writes the number of operations of each check at each level, and the cost and faults of the analysis.
func (r *Report) WriteStats(w io.Writer) error {
	out, s := bufio.NewWriter(w), &r.Stats
	const columns = "%-11s %10v %9v %9v %9v %7v %6v %8v\n"
	row := func(name string, c verdict.Counts) {
		fmt.Fprintf(out, columns, name, sum(c), c[verdict.Proved], c[verdict.Unproven], c[verdict.Possible],
			c[verdict.Likely], c[verdict.Sure], percent(c[verdict.Proved], sum(c)))
	}
	fmt.Fprintf(out, columns, "check", "operations", verdict.Proved, verdict.Unproven, verdict.Possible, verdict.Likely, verdict.Sure, "% proved")
	for _, c := range r.Checks {
		row(c.Name, s.Counts[c.Name])
	}
	row("all", s.total())

	fmt.Fprintf(out, "\npackages: %d\nfunctions: %d\ncontexts analysed: %d\n", len(r.Packages), s.Funcs, s.Contexts)
	fmt.Fprintf(out, "call sites selected: %d of %d (%s)\n", s.Selected, s.CallSites, percent(s.Selected, s.CallSites))
	list := func(title string, items []string) {
		fmt.Fprintf(out, "%s: %d\n", title, len(items))
		for _, item := range items {
			fmt.Fprintf(out, "    %s\n", printable(item))
		}
	}
	list("functions over budget", s.OverBudget)
	list("internal faults", s.Faults)
	if search := &s.Search; search.Runs > 0 {
		fmt.Fprintf(out, "\nunproved operations that runs executed: %d of %d (%s)\n", search.Reached, search.Targets, percent(search.Reached, search.Targets))
		fmt.Fprintf(out, "with a witness: %d\nentries: %d\nsteps: %d\nruns: %d\n", search.Witnessed, search.Entries, search.Steps, search.Runs)
		writeEnds(out, search.Ends)
		list("functions with a wrong proof", search.Refuted)
	}
	return out.Flush()
}

// writeEnds lists the commonest reasons for which runs ended.
func writeEnds(w io.Writer, ends map[string]int) {
	const most = 20
	reasons := slices.SortedFunc(maps.Keys(ends), func(a, b string) int { return cmp.Or(cmp.Compare(ends[b], ends[a]), cmp.Compare(a, b)) })
	rest := 0
	for i, why := range reasons {
		if i < most {
			fmt.Fprintf(w, "%10d %s\n", ends[why], printable(why))
		} else {
			rest += ends[why]
		}
	}
	if rest > 0 {
		fmt.Fprintf(w, "%10d for %d other reasons\n", rest, len(reasons)-most)
	}
}
