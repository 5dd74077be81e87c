package evidence

import (
	"errors"
	"strconv"
	"time"
)

func NegativeRejected(total, n int) int {
	if n < 0 {
		return 0
	}
	return total / n // is likely: divisor n may be 0
}

func MeanOfPositive(s []int) int {
	sum, count := 0, 0
	for _, x := range s {
		if x > 0 {
			sum, count = sum+x, count+1
		}
	}
	return sum / count // is likely: count is 0 here
}

func Spacing(width int, items []string) int {
	if len(items) == 0 {
		return 0
	}
	return width / (len(items) - 1) // is likely: may be 0
}

type Balancer struct {
	hosts []string
	next  int
}

func NewBalancer(hosts []string) *Balancer { return &Balancer{hosts: hosts} }

func (b *Balancer) Pick() int {
	b.next++
	return b.next % len(b.hosts) // is likely: rules out
}

// A Ring's constructor validates what its methods rely on.
type Ring struct {
	slots []int
	next  int
}

func NewRing(slots []int) (*Ring, error) {
	if len(slots) == 0 {
		return nil, errors.New("no slots")
	}
	return &Ring{slots: slots}, nil
}

func (r *Ring) Pick() int {
	r.next++
	return r.next % len(r.slots) // is likely: nothing on the way
}

func Ratio(a, b int) int {
	return a / b // is unproven
}

func Mean(s []int) int {
	sum := 0
	for _, x := range s {
		sum += x
	}
	return sum / len(s) // is likely
}

func Choose(s []int, seed int) int {
	return seed % len(s) // is possible
}

func Rate(start time.Time, n int64) int64 {
	return n / int64(time.Since(start).Seconds()) // is likely: rounds down
}

func Columns(width, n int) int {
	if width <= 0 {
		return 0
	}
	return n / (width / 10) // is likely: ensures only that width > 0
}

func Shard(s string, n int) int {
	shards, err := strconv.Atoi(s)
	if err != nil {
		return 0
	}
	return n % shards // is likely: Atoi
}
