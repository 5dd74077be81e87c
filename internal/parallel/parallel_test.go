package parallel

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

func upTo(n int) (list []int) {
	for i := range n {
		list = append(list, i)
	}
	return list
}

func TestEachAfterKeepsToTheNeeds(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for crew := range Crew(6) {
		items, needs := upTo(300), map[int][]int{}
		for i := 1; i < len(items); i++ {
			for range r.IntN(4) {
				needs[i] = append(needs[i], r.IntN(i), -1) // one may repeat, and one is no item
			}
		}
		runs := make([]atomic.Int32, len(items))
		EachAfter(crew, items, func(i int) []int { return needs[i] }, func(i int) {
			if slices.ContainsFunc(needs[i], func(j int) bool { return j >= 0 && runs[j].Load() == 0 }) {
				t.Errorf("with a crew of %d, item %d starts before all of %v have ended", crew, i, needs[i])
			}
			runs[i].Add(1)
		})
		for i := range runs {
			if n := runs[i].Load(); n != 1 {
				t.Errorf("with a crew of %d, item %d ran %d times", crew, i, n)
			}
		}
	}
}

// It would block if the tasks ran one after the other.
func TestDoRunsAllAtOnce(t *testing.T) {
	var started sync.WaitGroup
	started.Add(3)
	var ended atomic.Int32
	task := func() {
		started.Done()
		started.Wait()
		ended.Add(1)
	}
	if Crew(2).Do(task, task, task); ended.Load() != 3 {
		t.Errorf("%d of 3 tasks have ended", ended.Load())
	}
}

func TestPanicReachesTheCaller(t *testing.T) {
	work := func(i int) {
		if i == 5 {
			panic("item 5")
		}
	}
	for name, run := range map[string]func(){
		"Each":      func() { Each(3, upTo(20), work) },
		"EachAfter": func() { EachAfter(3, upTo(20), func(i int) []int { return []int{i - 1} }, work) },
	} {
		func() {
			defer func() {
				if text := fmt.Sprint(recover()); !strings.Contains(text, "item 5 in parallel.TestPanicReachesTheCaller") {
					t.Errorf("%s panics with %q", name, text)
				}
			}()
			run()
		}()
	}
}

func TestMemoGivesAllOneValue(t *testing.T) {
	var memo Memo[string, *int]
	got := make([]*int, 50)
	Each(4, upTo(len(got)), func(i int) { got[i] = memo.Get("key", func() *int { return new(i) }) })
	if distinct := len(slices.Compact(got)); distinct != 1 {
		t.Errorf("there are %d values", distinct)
	}
}
